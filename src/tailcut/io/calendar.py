"""One cell's date and time of day, taken apart. `dates` decides what a whole column of them means."""

import re
import unicodedata
from typing import NamedTuple

# English, German, French, Spanish, Italian, Dutch, Portuguese and Scandinavian, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco marts",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|de|at|t")
_TOKEN = re.compile(r"[0-9]+|[a-z]+")
_ALLOWED = re.compile(r"[0-9a-z][-0-9a-z/.,_' 年月日]*")
_NUMERIC = re.compile(r"([0-9]{1,4})([-/._ ]|\. )([0-9]{1,2})\2([0-9]{1,4})\.?")

CLOCK = (
    r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?(?:z|utc?|gmt|[a-z]{1,3}[sdew]t|[cwem]et)\b)?(?: ?[-+][0-9]{2}(?::?[0-9]{2})?)?"
)
STAMP = rf"^(?P<before>|.*?[^0-9])(?P<clock>{CLOCK})(?P<after>.*)$"
_STAMP = re.compile(STAMP)
_CLOCK_PARTS = re.compile(
    r"(\d+):(\d+)(?::(\d+(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)? ?([a-z]*) ?(?:([-+])(\d\d):?(\d\d)?)?"
)
# Hours ahead of the zone's winter time: only differences within one record matter.
_SUMMER_ZONES = frozenset(["bst", "cest", "eest", "west", "mest", "edt", "cdt", "mdt", "pdt", "aedt", "nzdt"])


class Date(NamedTuple):
    """Three numbers, and the orders (such as "dmy") in which their spelling allows them to be read."""

    first: int
    second: int
    third: int
    orders: tuple[str, ...]
    short_year: bool = False


def split_date(text: str) -> Date | None:
    """The parts of a date in lower case without its time of day, or None if it is no date."""
    text = text.strip(" ,_:").removesuffix("t") if re.search(r"[0-9]t ?$", text) else text.strip(" ,_:")
    if found := _NUMERIC.fullmatch(text):
        first, mark, second, third = found.groups()
        numbers = int(first), int(second), int(third)
        if len(first) > 2:
            return Date(*numbers, ("ymd",)) if len(third) <= 2 else None
        if len(third) == 4:
            return Date(*numbers, ("dmy", "mdy"))
        if len(third) != 2 or mark == " ":
            return None
        return Date(*numbers, ("dmy", "mdy", "ymd") if mark == "-" else ("dmy", "mdy"), short_year=True)
    if found := re.fullmatch(r"([0-9]{4})[-/m]([0-9]{1,2})", text):
        return Date(int(found[1]), int(found[2]), 1, ("ymd",))
    if (found := re.fullmatch(r"([a-z]{3})-([0-9]{2})", text)) and found[1] in _MONTHS:  # Excel's months
        return Date(int(found[2]), _MONTHS[found[1]], 1, ("ymd",), short_year=True)
    if found := re.fullmatch(r"([0-9]{1,2})[-/]([0-9]{4})", text):
        return Date(int(found[2]), int(found[1]), 1, ("ymd",))
    if found := re.fullmatch(r"([0-9]{4})年? ?([0-9]{2}|[0-9]{1,2}月) ?([0-9]{2}|[0-9]{1,2}日)", text):
        return Date(int(found[1]), int(found[2].rstrip("月")), int(found[3].rstrip("日")), ("ymd",))
    return _with_month_name(text)


def _with_month_name(text: str) -> Date | None:
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    if not _ALLOWED.fullmatch(text):
        return None
    tokens = [token for token in _TOKEN.findall(text) if not _FILLER.fullmatch(token)]
    words = [token for token in tokens if not token.isdigit()]
    digits = [token for token in tokens if token.isdigit()]
    if len(words) != 1 or words[0] not in _MONTHS:
        return None
    month, lengths = _MONTHS[words[0]], [len(token) for token in digits]
    if lengths == [4]:
        return Date(int(digits[0]), month, 1, ("ymd",))
    if len(digits) != 2:
        return None
    one, other = int(digits[0]), int(digits[1])
    if lengths[0] == 4 and lengths[1] <= 2:
        return Date(one, month, other, ("ymd",))
    if lengths[0] <= 2 and lengths[1] == 4:
        return Date(other, month, one, ("ymd",))
    return Date(other, month, one, ("ymd",), short_year=True) if max(lengths) == lengths[1] == 2 else None


def clock_seconds(text: str) -> float:
    """Seconds since midnight of a time that matches `CLOCK`, less its zone's offset; NaN if impossible."""
    found = _CLOCK_PARTS.fullmatch(text)
    if not found:
        return float("nan") if text else 0.0
    hour, minute, second = int(found[1]), int(found[2]), float((found[3] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour > (12 if found[4] else 24) or (hour == 24 and minute + second):
        return float("nan")
    if found[4]:
        hour = hour % 12 + (12 if found[4] == "p" else 0)
    offset = 60 * (found[5] in _SUMMER_ZONES)
    if found[6]:
        offset = int(found[6] + "1") * (60 * int(found[7]) + int(found[8] or 0))
    return 3600 * hour + 60 * (minute - offset) + second


def is_clock(cell: str) -> bool:
    """Whether the cell is a time of day alone."""
    return bool(re.fullmatch(CLOCK, cell.lower()))


def is_date(cell: str) -> bool:
    """Whether the cell is spelt like a date, with or without a time of day."""
    if len(cell) > 60:
        return False
    text = re.sub(r"t([0-9]{2})([0-9]{2})?([0-9]{2})?z?$", "", cell.lower())
    text = re.sub(r"(?<=^[0-9]{8}) [0-9]{4}$| [0-9]{1,2}h[0-9]{2}$", "", text)
    if found := _STAMP.match(text):
        text = f"{found['before']} {found['after']}"
    return split_date(" ".join(text.split())) is not None
