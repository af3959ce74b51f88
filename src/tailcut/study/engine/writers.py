"""A DataFrame as CSV, Markdown or LaTeX, without its index.

Columns may have two levels, a group and a name: LaTeX spans the group, and the other formats join the two.
"""

import itertools
import math
import numbers
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.study.engine.declaration import figure_files

Positions = Collection[tuple[int, int]]
"""Cells of a frame, as (row, column) counted from 0."""

_LATEX_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "±": r"$\pm$"}
)
_NUMERIC = re.compile(r"[-+]?\d[-+\d.,e%()±/ ~†?✗]*|-?inf|NA|")


def format_number(value: Any, digits: int = 3) -> str:
    """A float to `digits` decimals, never as minus zero; a missing value as NA; anything else as it is."""
    if value is None or value is pd.NA:
        return "NA"
    if not isinstance(value, numbers.Real) or isinstance(value, numbers.Integral):
        return str(value)
    if math.isnan(value):
        return "NA"
    return f"{value:.{digits}e}" if abs(float(value)) >= 1e7 else f"{value:z.{digits}f}"


def write(content: Any, path: Path) -> None:
    """Write text, a data frame as CSV or Parquet, or a figure as PNG and PDF beside the path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, pd.DataFrame) and path.suffix == ".parquet":
        content.to_parquet(path, index=False)
    elif isinstance(content, pd.DataFrame | str):
        text = content if isinstance(content, str) else to_csv(content)
        path.write_text(text, encoding="utf-8", newline="\n")
    else:
        from tailcut.plots.style import save_figure

        save_figure(content, *figure_files(str(path)))


def to_csv(frame: pd.DataFrame) -> str:
    """CSV with 8 significant digits, which hides the rounding that differs between processors."""
    flat = frame.set_axis(flat_names(frame), axis="columns")
    return flat.to_csv(index=False, float_format="%.8g", lineterminator="\n")


def to_markdown(frame: pd.DataFrame, *, digits: int = 3, bold: Positions = ()) -> str:
    """A pipe table, with numbers aligned on the right."""
    body = _texts(frame, digits)
    rule = ["---:" if numeric else "---" for numeric in _numeric_columns(body, frame.shape[1])]
    for row, column in bold:
        body[row][column] = f"**{body[row][column]}**"
    return "".join(
        "| " + " | ".join(text.replace("|", r"\|").replace("\n", " ") for text in line) + " |\n"
        for line in (flat_names(frame), rule, *body)
    )


def latex_tabular(frame: pd.DataFrame, *, digits: int = 3, bold: Positions = ()) -> str:
    """A `tabular` environment that needs no package."""
    texts = _texts(frame, digits)
    alignment = "".join("r" if numeric else "l" for numeric in _numeric_columns(texts, frame.shape[1]))
    body = [[re.sub(r"^-(?=\d)", "$-$", _escape(text)) for text in line] for line in texts]
    for row, column in bold:
        body[row][column] = rf"\textbf{{{body[row][column]}}}"
    header = [[_escape(name) for name in frame.columns.get_level_values(-1)]]
    if frame.columns.nlevels > 1 and any(groups := list(frame.columns.get_level_values(0))):
        spans = [(group, len(list(members))) for group, members in itertools.groupby(groups)]
        header.insert(0, [rf"\multicolumn{{{span}}}{{c}}{{{_escape(group)}}}" for group, span in spans])
    head, rest = ("".join(" & ".join(line) + " \\\\\n" for line in lines) for lines in (header, body))
    return f"\\begin{{tabular}}{{{alignment}}}\n\\hline\n{head}\\hline\n{rest}\\hline\n\\end{{tabular}}\n"


def latex_float(tabulars: Sequence[str], *, caption: str = "", notes: Sequence[str] = ()) -> str:
    """A `table` environment that stacks the tabulars."""
    parts = ["\\begin{table}\n\\centering\\small\n", "\\par\\medskip\n".join(tabulars)]
    parts += [f"\\par\\smallskip{{\\footnotesize {_escape(note)}}}\n" for note in notes]
    if caption:
        parts.append(f"\\caption{{{_escape(caption)}}}\n")
    return "".join([*parts, "\\end{table}\n"])


def table_forms(
    stem: str, frame: pd.DataFrame, *, caption: str = "", notes: Sequence[str] = (), digits: int = 3
) -> dict[str, Any]:
    """A table under its three paths. CSV keeps 8 significant digits, and has neither caption nor notes."""
    return {
        f"{stem}.csv": frame,
        f"{stem}.md": paragraphs(caption, to_markdown(frame, digits=digits), *notes),
        f"{stem}.tex": latex_float([latex_tabular(frame, digits=digits)], caption=caption, notes=notes),
    }


def paragraphs(*blocks: str) -> str:
    """The blocks that are not empty, with a blank line between them."""
    return "\n\n".join(block.strip("\n") for block in blocks if block) + "\n"


def flat_names(frame: pd.DataFrame) -> list[str]:
    """The columns' names, with their groups."""
    names = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    return [": ".join(str(part) for part in name if part != "") for name in names]


def _texts(frame: pd.DataFrame, digits: int) -> list[list[str]]:
    return [[format_number(value, digits) for value in row] for row in frame.itertuples(False, None)]


def _numeric_columns(body: list[list[str]], count: int) -> list[bool]:
    return [all(_NUMERIC.fullmatch(line[column]) for line in body) for column in range(count)]


def _escape(text: Any) -> str:
    return str(text).translate(_LATEX_ESCAPES)
