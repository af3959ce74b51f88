"""What the paper prints, and our list of explained differences. They are compared with, never computed from.

Values stay text, since the digits give the precision. NA is a failure.
"""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from tailcut.study.paper.layout import Cell

DATA = Path(__file__).parent / "data"
LABELS = ["table", *Cell._fields]
# The authors' output for this run has candidates from 0.519, where Table S.20 states the mode, 0.376.
_OTHER_DESIGN = ("case4", "0(5)95 above mode", "wadsworth")

Key = tuple[str, Cell]
"""A table's name, and one of its cells."""


def read_text_table(path: Path, columns: Sequence[str] = ()) -> pd.DataFrame:
    """A CSV file, which must have these columns, with every entry as text."""
    try:
        frame = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    if lacking := [name for name in columns if name not in frame]:
        raise ValueError(f"{path} lacks the columns {', '.join(lacking)}")
    return frame.fillna("")


def keys(frame: pd.DataFrame) -> list[Key]:
    """Each row's table and cell."""
    return [(table, Cell(*labels)) for table, *labels in frame[LABELS].itertuples(index=False, name=None)]


def printed_cells() -> dict[Key, str]:
    """The 809 cells of the paper's tables of results, in its order."""
    frame = read_text_table(DATA / "published.csv")
    return dict(zip(keys(frame), frame["published"], strict=True))


def errata() -> dict[Key, str]:
    """The cells that the authors' own per-replicate output contradicts, with the value that it gives."""
    frame = read_text_table(DATA / "errata.csv")
    pairs = zip(keys(frame), frame["authors_output"], strict=True)
    return {key: value for key, value in pairs if key[1].run != _OTHER_DESIGN}


def explained() -> dict[Key, tuple[float, str]]:
    """The differences that have been looked into: our value at the paper's size and stream, and the cause."""
    frame = read_text_table(DATA / "explained.csv")
    return dict(
        zip(keys(frame), zip(map(number, frame["reproduced"]), frame["cause"], strict=True), strict=True)
    )


def relative_times() -> dict[str, float]:
    """The times of Tables S.4 and S.5, by method."""
    frame = read_text_table(DATA / "relative_times.csv")
    return dict(zip(frame["method"], map(float, frame["published"]), strict=True))


def running_text() -> pd.DataFrame:
    """The numbers in the paper's prose: section, quantity, published."""
    return read_text_table(DATA / "running_text.csv")


def number(text: str) -> float:
    """The value of a cell, NaN for a failure."""
    return float("nan") if text.strip() in ("", "NA") else float(text)
