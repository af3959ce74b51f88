"""What holds for every agency's format: its values, saved in any way, and clear errors when it is damaged."""

import contextlib
import csv
import io
import re
from typing import get_args

import numpy as np
import openpyxl
import pytest
from agency_samples import FINE, MISSING, SAMPLES, SUSPECT
from hypothesis import given, settings
from hypothesis import strategies as st

import tailcut
from tailcut.io import formats

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
each_format = pytest.mark.parametrize("name", SAMPLES)

NUMBERS = np.random.default_rng(1).integers(101, 9000, 48)
NUMBERS[20] = 7654  # the value that the tests damage
STATES = np.array([{5: MISSING, 6: MISSING, 9: SUSPECT, 30: SUSPECT}.get(i, FINE) for i in range(48)])
FIXED = ("ghcn", "uhslc_fixed")
SPACED = ("ndbc", "bodc", "gesla", "camels")


def read(name, data, **options):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    return tailcut.read_data(file, **SAMPLES[name].options, **options)


def assert_holds(series, name, numbers=NUMBERS, kept=STATES == FINE):
    sample, present = SAMPLES[name], series.dropna()
    np.testing.assert_array_equal(present, (np.asarray(numbers) / sample.scale)[kept])
    np.testing.assert_array_equal(present.index, sample.times(len(numbers))[kept])
    assert series.attrs["unit"] == sample.unit
    assert any(f"in the {sample.title} format" in note for note in series.attrs["notes"])


def text(name):
    return SAMPLES[name].text(NUMBERS, STATES)


def test_every_format_has_a_sample_and_a_name():
    assert {sample.title for sample in SAMPLES.values()} == {
        format.TITLE for format in formats.FORMATS.values()
    }
    assert set(get_args(formats.FormatName)) == {*formats.FORMATS, formats.PLAIN}


@each_format
@settings(max_examples=6)
@given(
    st.lists(st.tuples(st.integers(101, 9000), st.sampled_from([FINE] * 3 + [MISSING, SUSPECT])), max_size=70)
)
def test_what_is_written_is_read(name, rows):
    numbers, states = np.array([(500, FINE), (600, FINE), *rows]).T
    assert_holds(read(name, SAMPLES[name].text(numbers, states)), name, numbers, states == FINE)


@each_format
def test_naming_the_format_and_the_column_changes_nothing(name):
    (key,) = (key for key, format in formats.FORMATS.items() if SAMPLES[name].title == format.TITLE)
    printed = read(name, text(name)).name
    assert_holds(tailcut.read_data(io.StringIO(text(name)), printed, format=key), name)
    with pytest.raises(ValueError, match=r"not in the .* format.*Leave out format="):
        tailcut.read_data(io.StringIO("day,flow\n2001-01-01,3.5\n2001-01-02,4.5\n"), format=key)


@pytest.mark.parametrize("name", [name for name, sample in SAMPLES.items() if sample.flags])
def test_flagged_values_are_counted_and_can_be_kept(name):
    notes = " ".join(read(name, text(name)).attrs["notes"])
    assert sum(map(int, re.findall(r"Dropped (\d+) [^.]*\. To keep such", notes))) == 2
    assert_holds(read(name, text(name), keep_flagged=True), name, kept=STATES != MISSING)


def cells(name):
    """The rows as a spreadsheet shows them, once it has split them as it should."""
    lines = text(name).splitlines()
    if name in FIXED:
        return [[line] for line in lines]
    if name.startswith(SPACED):
        return [line.split() for line in lines]
    separator = "\t" if name.startswith("usgs") else ";" if name.startswith(("dwd", "smhi", "grdc")) else ","
    return [next(csv.reader([line], delimiter=separator), []) for line in lines]


def as_csv(rows, **dialect):
    file, width = io.StringIO(), max(map(len, rows))
    csv.writer(file, **dialect).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return file.getvalue()


def number_or_text(cell):
    return float(cell) if re.fullmatch(r" *-?[0-9]*\.?[0-9]+ *", cell) else cell


def as_workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([number_or_text(cell) for cell in row])
    book.save(file)
    return file.getvalue()


def shown(rows, decimal):
    """A spreadsheet drops leading and trailing zeros, and writes its own decimal mark."""
    typed = [[number_or_text(cell) for cell in row] for row in rows]
    return [[c if isinstance(c, str) else f"{c:.15g}".replace(".", decimal) for c in row] for row in typed]


SAVED = {
    "by Notepad": lambda name: text(name).replace("\n", "\r\n").encode("utf-8-sig"),
    "as Unicode": lambda name: text(name).replace("\n", "\r\n").encode("utf-16"),
    "as ANSI": lambda name: text(name).replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "trimmed": lambda name: "\n".join(line.rstrip() for line in text(name).splitlines()),
    "in one column": lambda name: as_csv([[line] for line in text(name).splitlines()]),
    "as CSV": lambda name: as_csv(shown(cells(name), ".")),
    "quoted": lambda name: as_csv(cells(name), quoting=csv.QUOTE_ALL),
    "with semicolons": lambda name: as_csv(shown(cells(name), ","), delimiter=";"),
    "with tabs": lambda name: as_csv(shown(cells(name), "."), delimiter="\t"),
    "as a workbook": lambda name: as_workbook(cells(name)),
}


@each_format
@pytest.mark.parametrize("way", SAVED)
def test_as_windows_and_spreadsheets_save_it(name, way):
    assert_holds(read(name, SAVED[way](name)), name)


def damaged(name, damage):
    lines = text(name).splitlines()
    (at,) = (i for i, line in enumerate(lines) if re.search(r"7\.?6\.?5\.?4", line))
    lines[at] = damage(lines[at])
    return "\n".join(lines) + "\n", at + 1


DAMAGE = {
    "a letter in the value": lambda line: re.sub(r"(7\.?)6(\.?5\.?4)", r"\1x\2", line),
    "two lines run together": lambda line: line + line,
    "words in its place": lambda line: "connection lost",
    "an impossible date": lambda line: re.sub(r"(?<!\d)(19\d|200|^9(?=6))\d|(?<=901)2001", r"\1?", line),
}


@each_format
@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_is_refused_with_its_line(name, kind):
    data, line = damaged(name, DAMAGE[kind])
    with pytest.raises(ValueError, match=rf"line {line}\b"):
        read(name, data)


@each_format
@settings(max_examples=8)
@given(st.floats(0, 1), st.integers(0, 400), st.text('019 \t\n,;"#.-[]:AM', max_size=4))
def test_any_damage_gives_an_answer_or_a_plain_error(name, where, length, inserted):
    whole = text(name)
    at = int(where * len(whole))
    with contextlib.suppress(ValueError):
        series = read(name, whole[:at] + inserted + whole[at + length :])
        assert not np.isinf(series).any()
