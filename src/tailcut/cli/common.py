"""What the commands share: the file and its options, seeds, lists of numbers, and output.

NumPy and pandas are imported on use, so that `--help` is instant.
"""

import functools
import math
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from tailcut._files import atomic_path
from tailcut._wording import Note, count, printable
from tailcut._wording import caught_warnings as caught_warnings

if TYPE_CHECKING:
    import pandas as pd

    from tailcut._types import FloatArray
    from tailcut.io.conditions import Condition
    from tailcut.io.table import Table

Command = Callable[..., Any]
_LARGE_FILE = 25_000_000


def stacked(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several options as one decorator, in the order of `--help`."""
    return lambda command: functools.reduce(lambda f, decorate: decorate(f), reversed(decorators), command)


class NumberList(click.ParamType):
    """Numbers with commas between them."""

    name = "numbers"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[float]:
        if not isinstance(value, str):
            return list(value)
        try:
            numbers = [float(part) for part in value.split(",")]
        except ValueError:
            numbers = [math.nan]
        if not all(map(math.isfinite, numbers)):
            self.fail(f"{value!r} is not a list of numbers with commas between them", param, ctx)
        return numbers


class PercentGrid(click.ParamType):
    """START:STOP:STEP or a list, in percent, as probabilities."""

    name = "grid"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from tailcut.selectors.choice import MAX_CANDIDATES
        from tailcut.selectors.grid import grid_levels

        if not isinstance(value, str):
            return value
        numbers = NumberList().convert(value.replace(":", ","), param, ctx) if re.search(r"\d", value) else []
        ranged = ":" in value
        if not numbers or (ranged and (len(numbers) != 3 or "," in value)):
            self.fail(f"{value!r} is not START:STOP:STEP in percent, such as 0:95:5, or a list", param, ctx)
        percents = numbers[:2] if ranged else numbers
        if not all(0 <= percent < 100 for percent in percents):
            self.fail(f"{value!r} must hold percentages from 0 to below 100", param, ctx)
        if 0 < max(percents) < 1:
            self.fail(f"{value!r} looks like probabilities: give percentages, such as 0:95:5", param, ctx)
        if not ranged:
            return [percent / 100 for percent in percents]
        start, stop, step = numbers
        if step <= 0 or stop < start:
            self.fail(f"{value!r} must be START:STOP:STEP, rising, with a positive step", param, ctx)
        if (stop - start) / step >= MAX_CANDIDATES:
            self.fail(f"{value!r} makes over {MAX_CANDIDATES:,} candidates, which is the limit", param, ctx)
        return grid_levels(start / 100, step / 100, stop / 100)


@dataclass(frozen=True)
class DataFile:
    """The file that a command was given, and how to read it."""

    path: str
    missing: tuple[str, ...]
    decimal: str | None
    separator: str | None
    encoding: str | None
    sheet: str | None
    header_line: int | None
    format: str | None = None
    where: tuple[str, ...] = ()
    keep_flagged: bool = False

    @property
    def conditions(self) -> list["Condition"]:
        """What a row must meet."""
        from tailcut.io.conditions import as_conditions

        return as_conditions(self.where)

    @property
    def name(self) -> str:
        """What to call it."""
        return "standard input" if self.path == "-" else click.format_filename(self.path, shorten=True)

    def table(self, names: Sequence[str | None] = ()) -> "Table":
        """The file's table. `names` are the columns that will be asked for."""
        from tailcut.io.grid import MAX_FILE_BYTES
        from tailcut.io.sources import read_table

        if self.path == "-" and sys.stdin.isatty():
            click.echo("Reading from the keyboard: end with Ctrl-D.", err=True)
        elif self.path != "-" and _LARGE_FILE < (size := os.path.getsize(self.path)) <= MAX_FILE_BYTES:
            click.echo(f"Reading {size / 1e6:.0f} MB, at a few MB a second.", err=True)
        return read_table(
            self.path,
            separator=self.separator,
            decimal=self.decimal,
            encoding=self.encoding,
            sheet=self.sheet,
            header_line=self.header_line,
            missing=[code for codes in self.missing for code in re.split(r",(?=-)", codes)],
            names=[*names, *(condition.column for condition in self.conditions)],
            format=self.format,
            keep_flagged=self.keep_flagged,
        )

    def columns(self, names: Sequence[str | None]) -> tuple["pd.DataFrame", list[str]]:
        """These numeric columns, less rows that lack a value, and the warnings. None is the only one left."""
        import numpy as np
        import pandas as pd

        from tailcut.io.codes import missing_codes
        from tailcut.io.reader import rows_that_meet
        from tailcut.io.time_columns import likely_time_columns
        from tailcut.io.totals import find_totals

        table = self.table(names)
        named = [table.find(name) for name in names if name is not None]
        taken = named + [column for choice in likely_time_columns(table, named) for column in choice]
        meets = rows_that_meet(table, self.conditions)
        values: dict[str, FloatArray] = {}
        for column in (table.value_column(name, taken, self.conditions) for name in names):
            if column.name in values:
                raise ValueError(f"the column {column.name!r} is asked for twice")
            read = table.numbers(column, meets)
            if read.unreadable.any():
                raise table.not_a_number(column, np.flatnonzero(read.unreadable))
            if not values:
                kept = meets & ~find_totals(table, column, read.values)
            values[column.name] = read.values[kept]
            table.warnings += missing_codes(read.values[~np.isnan(read.values)])
        complete = pd.DataFrame(values).dropna().reset_index(drop=True)
        if dropped := int(kept.sum()) - len(complete):
            table.warnings.append(
                f"Dropped {count(dropped, 'row')} with a missing value, of {table.lines.size:,}."
            )
        echo_notes(table.notes)
        return complete, table.warnings

    def values(self, column: str | None) -> tuple["FloatArray", list[str]]:
        """One column without its missing values, and the warnings."""
        frame, messages = self.columns([column])
        return frame.iloc[:, 0].to_numpy(), messages


def file_options(command: Command) -> Command:
    """Add FILE and the options for reading it. The command receives them as `file`, a `DataFile`."""

    @functools.wraps(command)
    def with_file(**options: Any) -> Any:
        return command(file=DataFile(*(options.pop(field.name) for field in fields(DataFile))), **options)

    # Added below the command's own options, which matter more.
    own = with_file.__dict__.pop("__click_params__", [])
    stacked(
        click.argument("path", metavar="FILE", type=click.Path(exists=True, dir_okay=False, allow_dash=True)),
        click.option(
            "--format",
            metavar="NAME",
            help="The agency's format, such as usgs or ndbc; table for none. [default: detected]",
        ),
        click.option(
            "--keep-flagged",
            is_flag=True,
            help="Keep values that the agency calls suspect or not to be used.",
        ),
        click.option(
            "--where",
            metavar="TEST",
            multiple=True,
            help="Use only the rows that pass, as in flag=0, 'flag!=M,N' or 'flag<3'. Repeatable.",
        ),
        click.option(
            "--missing", metavar="CODE", multiple=True, help="A code for no value, such as -999. Repeatable."
        ),
        click.option(
            "--decimal", metavar="MARK", help="The decimal mark, '.' or ',', where the file leaves it open."
        ),
        click.option(
            "--separator", metavar="S", help="One character, tab, space or none. [default: detected]"
        ),
        click.option(
            "--encoding", metavar="NAME", help="The text's encoding, such as cp1251. [default: detected]"
        ),
        click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or by number from 1."),
        click.option(
            "--header-line",
            metavar="N",
            type=click.IntRange(min=0),
            help="The line of the column names; 0 for none. [default: detected]",
        ),
    )(with_file)
    with_file.__dict__["__click_params__"] += own
    return with_file


column_option = click.option(
    "--column",
    metavar="C",
    help="The values' column, by name or by number from 1. [default: the format's, or the numeric one]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
csv_option = click.option(
    "--csv",
    "csv_path",
    metavar="[PATH]",
    is_flag=False,
    flag_value="-",
    type=click.Path(dir_okay=False, allow_dash=True),
    help="Write the table as CSV to PATH, or else print it.",
)
seed_options = stacked(
    click.option("--seed", metavar="N", type=click.IntRange(min=0), help="The random seed. [default: 1]"),
    click.option(
        "--r-seed",
        metavar="N",
        type=click.IntRange(-(2**31) + 1, 2**31 - 1),
        help="Use the random numbers of R's set.seed(N).",
    ),
)


def choose_rng(seed: int | None, r_seed: int | None) -> tuple[Any, int]:
    """What to pass as `rng`, and the seed to print."""
    if r_seed is None:
        return (1, 1) if seed is None else (seed, seed)
    if seed is not None:
        raise click.UsageError("give --seed or --r-seed, not both")
    from tailcut.streams import RStream

    return RStream(r_seed), r_seed


def given_flags(options: dict[str, Any]) -> set[str]:
    """The flags of the running command that have a value among `options`."""
    return {
        param.opts[0]
        for param in click.get_current_context().command.params
        if (value := options.get(param.name or "")) is not None and value is not False
        if not (param.multiple and len(value) == 0)
    }


def check_outputs(file: DataFile, as_json: bool, csv_path: str | None, *others: str | None) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace the data."""
    if as_json and csv_path == "-":
        raise click.UsageError("--json and --csv cannot both print: give --csv a path")
    paths = [os.path.realpath(path) for path in (csv_path, *others) if path not in (None, "-")]
    if len(set(paths)) < len(paths):
        raise click.UsageError("two outputs have the same path")
    for path in paths:
        if file.path != "-" and os.path.exists(path) and os.path.samefile(path, file.path):
            raise click.UsageError(f"writing to {path} would replace the data")
        folder = os.path.dirname(path)
        while not os.path.exists(folder):
            folder = os.path.dirname(folder)
        if os.path.isdir(path) or not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise click.UsageError(f"cannot write to {path}")


def write_text(path: str, text: str) -> None:
    """Write a file whole or not at all; "-" is standard output."""
    if path == "-":
        echo(text, nl=False)
    elif os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device, which must not be replaced
        with open(path, "w", encoding="utf-8") as file:
            file.write(text)
    else:
        with atomic_path(os.path.realpath(path)) as partial:
            partial.write_text(text, encoding="utf-8", errors="replace", newline="")


def echo(text: str, nl: bool = True) -> None:
    """Print, even where the terminal's encoding lacks a character."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, "replace").decode(encoding), nl=nl)


def echo_notes(notes: Sequence[str]) -> None:
    """Say on standard error how the file was read: its layout in one line, and all else in another."""
    if layout := [note.brief for note in notes if isinstance(note, Note)]:
        _echo_aside("Read:", ", ".join(dict.fromkeys(layout)) + ".")
    if others := [note for note in notes if not isinstance(note, Note)]:
        _echo_aside("Note:", " ".join(others))


def echo_warnings(messages: Iterable[str]) -> None:
    """Print warnings on standard error."""
    for message in messages:
        _echo_aside("Warning:", message, "yellow")


def _echo_aside(label: str, text: str, colour: str | None = None) -> None:
    """One line for a log or a pipe; wrapped at its words for a terminal."""
    line = f"{label} {printable(text)}"
    if sys.stderr.isatty():
        width = min(shutil.get_terminal_size().columns, 100)
        line = textwrap.fill(line, width, subsequent_indent="  ", break_on_hyphens=False)
    click.echo(click.style(label, fg=colour) + line.removeprefix(label), err=True)


def emit(
    text: str,
    result: dict[str, Any],
    table: "pd.DataFrame | None",
    as_json: bool,
    csv_path: str | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Print the answer as `text`, as JSON or as CSV, then `notes` and `result["warnings"]` as asides."""
    from tailcut.io.output import to_csv, to_json

    if csv_path is not None and table is not None:
        write_text(csv_path, to_csv(table))
    if csv_path != "-":
        echo(to_json(result) if as_json else text)
    echo_notes(notes)
    echo_warnings(result.get("warnings", ()))
