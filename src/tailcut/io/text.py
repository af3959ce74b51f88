"""Text files: their encoding, comments and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from tailcut._wording import option, quoted
from tailcut.io.grid import SPACES, Grid, Row, build_grid
from tailcut.io.kinds import kind_of
from tailcut.io.numbers import is_missing, is_number

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "none": ""}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman", "cp932", "gbk", "cp949", "big5")
_COMMENT = re.compile(r"\s*(#+|%|//|!|```)")
_FIELDS = {
    " ": re.compile(r'"(?:[^"]|"")*"|[^ \t]+'),
    "  ": re.compile(r"[^ \t]+(?: [^ \t]+)*"),
}
_SAMPLE_BYTES = 30_000


def to_utf8(data: bytes, encoding: str | None, names: Collection[str], notes: list[str]) -> bytes:
    """The file in UTF-8. The column `names` that the user asked for may give its code page away."""
    encoding = encoding or _marked_encoding(data)
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise ValueError(f"{option('encoding', encoding)} names no known encoding of text") from None
        except UnicodeError as error:
            raise ValueError(f"the file is not in {encoding} ({error}): see {option('encoding')}") from None
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:4000].rstrip(b"\0"))) > max(len(data[:4000]) / 20, 4):
        raise ValueError("this is not a text, Excel or Parquet file: save it as CSV")
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError:
        data = _from_code_page(data, names, notes)
    return data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _from_code_page(data: bytes, names: Collection[str], notes: list[str]) -> bytes:
    telling = [name.casefold() for name in names if not name.isascii()]
    for page in _CODE_PAGES if telling else ():
        if all(name in data[:_SAMPLE_BYTES].decode(page, "replace").casefold() for name in telling):
            notes.append(f"The file is not in UTF-8, and was read as {page}.")
            return data.decode(page, "replace").encode()
    notes.append(
        f"The file is not in UTF-8, and was read as cp1252. If names look wrong, give {option('encoding')}."
    )
    # Whatever is valid UTF-8 stays, since files get edited on two systems.
    western = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
    }
    return data.decode("utf-8", "surrogateescape").translate(western).encode()


def read_text(data: bytes, separator: str | None, decimal: str | None) -> Grid:
    """The cells of a file in UTF-8."""
    if declared := re.match(rb'"?sep=([^\r\n])"?[,;\t]*(?=[\r\n])', data, re.IGNORECASE):
        separator, data = separator or declared[1].decode(errors="replace"), data[declared.end() :]
    sample = _sample(data)
    leads = Counter(found[1] for line in sample[-20:] if (found := _COMMENT.match(line)))
    # A mark that leads every row is part of the data, as in "#17,4.2".
    kept_marks = {mark for mark, times in leads.items() if times == 20}
    if separator is None:
        separator = _find_separator([line for line in sample if not _comment(line, kept_marks)], decimal)
    else:
        separator = SEPARATORS.get(separator.lower(), separator)
        if separator not in SPACES and (len(separator) > 1 or separator in ('"', "\n", "\r")):
            raise ValueError(f"{option('separator')} must be one character, tab, space or none")
    comments: list[Row] = []

    def lines() -> Iterator[str]:
        for number, line in enumerate(io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"), 1):
            if line[0].isalnum():
                yield line
                continue
            if found := _comment(line, kept_marks):
                body = line[found.end() :].strip() if found[1] != "```" else ""
                comments.append((number, next((row for _, row in split_rows([body], separator)), [])))
            yield "\n" if found or line.isspace() else line

    grid = build_grid(split_rows(lines(), separator), separator)
    return Grid(grid.columns, grid.lines, grid.widths, separator, comments)


def _comment(line: str, kept_marks: Collection[str]) -> re.Match[str] | None:
    found = _COMMENT.match(line)
    if not found or found[1] in kept_marks or is_missing(re.split(r"[,;|\s]", line.strip())[0]):
        return None
    return found


def _sample(data: bytes) -> list[str]:
    """Some lines from each end of the file."""
    if len(data) <= 2 * _SAMPLE_BYTES:
        lines = data.splitlines()
    else:
        head, tail = data[: 10 * _SAMPLE_BYTES], data[-_SAMPLE_BYTES:]
        lines = (head.splitlines()[:-1][:150] or [head]) + tail.splitlines()[1:]
    lines = [line for line in lines if line.strip()]
    return [line.decode(errors="replace") for line in lines[:150] + lines[150:][-100:]]


def split_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """Each row that is not blank."""
    if separator in ("", *SPACES):
        for number, line in enumerate(lines, 1):
            if line := line.strip():
                cells = _FIELDS[separator].findall(line) if separator else [line]
                yield number, [_unquoted(cell) for cell in cells] if '"' in line else cells
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    end = 0
    try:
        for cells in reader:
            start, end = end + 1, reader.line_num
            if end > start and _swallows_rows(cells, separator):
                raise ValueError(f"line {start} opens a quotation mark that is not closed on that row")
            if "".join(cells).strip() or cells == [""]:
                yield start, cells
    except csv.Error:
        raise ValueError(f"line {end + 1} has a cell that never ends: is a quotation mark open?") from None


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*"', cell) else cell


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data."""
    inner = [line.split(separator) for cell in cells for line in cell.split("\n")[1:]]
    return any(len(row) >= max(len(cells), 2) and any(is_number(c.strip()) for c in row) for row in inner)


def _find_separator(sample: list[str], decimal: str | None) -> str:
    """The separator that leaves most of the file as numbers and dates, under a header of the same width."""
    if _is_one_column(sample, decimal):
        return ""
    candidates = [mark for mark in ("\t", ";", "|", ",", "  ", " ") if any(mark in line for line in sample)]
    scores = {mark: _score(sample, mark) for mark in [*candidates, ""]}
    best = max(scores, key=lambda mark: scores[mark])
    return "," if best in SPACES and _commas_separate(sample) else best


def _commas_separate(sample: list[str]) -> bool:
    """Whether lines such as "Gauge 1,850.2" hold a label and a value, though a space splits them well too."""
    if len({line.count(",") for line in sample}) > 1 or "," not in sample[0]:
        return False
    if not re.search(r"[0-9],[0-9]", sample[0]):
        return bool(re.search(r",\S", sample[0]))  # a header
    if all(re.search(r"[0-9],[0-9]{3}\.[0-9]", line) for line in sample):
        raise ValueError(
            f"lines such as {quoted(sample[0])} are ambiguous: the comma may separate two cells, or mark "
            f"thousands. Give {option('separator', ',')} or {option('separator', 'space')}"
        )
    return False


def _score(sample: list[str], separator: str) -> tuple[bool, bool, float]:
    rows = []
    for line in sample:
        rows += [[cell.strip() for cell in cells] for _, cells in split_rows([line[:100_000]], separator)]
    known = [sum(len(cell) + 1 for cell in row if kind_of(cell) not in ("text", "missing")) for row in rows]
    body = [i for i, size in enumerate(known) if size]
    if not body:
        return False, False, 0.0
    width, times = Counter(len(rows[i]) for i in body).most_common(1)[0]
    if separator and width == 1:
        return False, False, 0.0
    start = next(i for i in body if len(rows[i]) == width)
    # A row such as "Gauge 1,850.2", split at its space, is no header.
    above = [row for row in rows[max(start - 2, 0) : start] if not re.search("[0-9],[0-9]", " ".join(row))]
    headed = width > 1 and any(len(row) == width for row in above)
    steady = times > 0.8 * len(body) or separator not in SPACES
    share = sum(known) / sum(len(cell) + 1 for row in rows for cell in row)
    # A separator that text seldom holds is trusted over a space, which may stand inside a name or a date.
    bonus = 0.5 if separator in ("\t", ";", "|") else 0.0
    return steady and len(body) >= 0.1 * len(rows), headed, round(share + bonus, 1)


def _is_one_column(sample: list[str], decimal: str | None) -> bool:
    """Whether the commas or spaces of lines such as 97,24 and 1 234 lie inside numbers."""
    lines = [line.strip() for line in sample]
    start = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    body = [line for line in lines[start:] if not is_missing(line)]
    numbers = [line for line in body if is_number(line)]
    if len(numbers) <= 0.8 * len(body) or start > 0.8 * len(lines):
        return False
    mark = "," if any("," in line for line in numbers) else " "
    pieces = [line.split(mark) for line in numbers]
    header = lines[start - 1] if start else None
    if header is not None and mark == "," and re.search(r",\S", re.sub(r'"[^"]*"|\(.*\)', "", header)):
        return False
    if len({len(piece) for piece in pieces}) > 1 or len(pieces[0]) == 1 or (decimal == "," == mark):
        return True
    if [piece[0] for piece in pieces[:20]] == [str(i + 1) for i in range(len(pieces[:20]))]:
        return False  # row names
    if any(re.match("0[0-9]", piece[1]) for piece in pieces) or (header is not None and mark not in header):
        return True
    if mark == ",":
        raise ValueError(
            f"lines such as {quoted(numbers[0])} are ambiguous: they may hold one number or two. Give "
            f"{option('separator', 'none')} for one, or {option('separator', ',')} for two"
        )
    return False
