"""The options that `estimate`, `levels` and `select` share."""

import json
from typing import Any

import click

from tailcut._checks import MAX_BOOTSTRAPS
from tailcut.cli import common
from tailcut.selectors.registry import METHODS


class _Share(click.ParamType):
    """A probability, given as 0.9, 90 or 90%."""

    name = "share"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        text: Any = str(value).strip()
        number = click.FLOAT.convert(text.removesuffix("%"), param, ctx)
        share = number / 100 if number > 1 or text.endswith("%") else number
        if not 0 < share < 1:
            self.fail(f"{text!r} is not strictly between 0 and 1, or between 0% and 100%", param, ctx)
        return share


class Chances(click.ParamType):
    """Probabilities with commas between them, each as 1% or as 0.01."""

    name = "chances"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[float]:
        parts = [part.strip() for part in value.split(",")]
        # In "2,0.5%" or "2,0.5", a bare number could be a percentage or not.
        in_percent = {part.endswith("%") for part in parts}
        numbers = common.NumberList().convert(",".join(part.removesuffix("%") for part in parts), param, ctx)
        chances = [number / 100 if True in in_percent else number for number in numbers]
        if len(in_percent) > 1 or not all(0 < chance < 1 for chance in chances):
            self.fail(
                f"{value!r} must be percentages, such as 2%,1%, or else lie between 0 and 1", param, ctx
            )
        return chances


class _MethodOption(click.ParamType):
    """NAME=VALUE, where the value is a number, true, false, a list of numbers, or else text."""

    name = "option"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[str, Any]:
        name, equals, text = value.partition("=")
        if not (name.strip() and equals and text.strip()):
            self.fail(f"{value!r} is not NAME=VALUE, such as n_quantiles=200", param, ctx)
        values = [_literal(part.strip()) for part in text.split(",")]
        return name.strip().replace("-", "_"), values[0] if len(values) == 1 else values


def _literal(text: str) -> Any:
    for read in (int, float, lambda word: json.loads(word.lower())):
        try:
            return read(text)
        except ValueError:
            continue
    return text


SHARE = _Share()
COUNT = click.IntRange(1, MAX_BOOTSTRAPS)

data_options = common.stacked(
    common.column_option,
    click.option("--years", metavar="Y", type=float, help="The record's length. [default: from the dates]"),
    click.option(
        "--per-year", metavar="N", type=float, help="The number of values a year, in place of --years."
    ),
    click.option(
        "--annual-maxima",
        is_flag=True,
        help="Each value is a year's largest, and their count is the length. [default: from the format]",
    ),
    click.option(
        "--time-column",
        metavar="C",
        help="The dates' column, or several: year,month,day. [default: detected]",
    ),
    click.option(
        "--date-format",
        metavar="F",
        help="dmy, mdy, ymd, year, excel, unix, unix-ms, or a pattern such as %Y%j.",
    ),
    click.option(
        "--decluster",
        metavar="TIME",
        help="Keep one peak from each run of high values no more than TIME apart, such as 48h or 3d. Without "
        "dates, a number of rows.",
    ),
    click.option(
        "--decluster-quantile", metavar="Q", type=SHARE, help="The level that forms the runs. [default: 90%]"
    ),
    click.option(
        "--lower-tail",
        is_flag=True,
        help="Study small values. Quantiles that you give then count from the largest value down.",
    ),
    click.option("--by", metavar="C", help="Give a row for each group that this column names."),
    click.option(
        "--group-length",
        type=click.Choice(["own", "whole"]),
        help="Each group has the length of its own dates, as stations do, or of the whole record, as "
        "directions and seasons do. [default: detected]",
    ),
)

target_options = common.stacked(
    click.option(
        "--periods",
        metavar="T,T,...",
        type=common.NumberList(),
        help="Return periods in years. [default: 10,100,1000]",
    ),
    click.option(
        "--aep",
        metavar="P%,P%,...",
        type=Chances(),
        help="Annual exceedance probabilities, such as 1%, in place of --periods.",
    ),
    click.option(
        "--probabilities",
        metavar="P,P,...",
        type=common.NumberList(),
        help="The chances that one value passes each level. [default without a record length: 1e-3,1e-4]",
    ),
    click.option(
        "--confidence-level",
        metavar="P",
        type=SHARE,
        help="The chance that an interval should hold the true value. [default: 95%]",
    ),
)

method_options = common.stacked(
    click.option("--threshold", metavar="U", type=float, help="Use this threshold rather than choose one."),
    click.option("--method", metavar="M", default="eqd", help=f"One of {', '.join(METHODS)}. [default: eqd]"),
    click.option(
        "--grid",
        metavar="START:STOP:STEP",
        type=common.PercentGrid(),
        help="The candidates, as quantiles in percent; or a list of those. [default: 0:95:5]",
    ),
    click.option(
        "--candidates", metavar="U,U,...", type=common.NumberList(), help="The candidates, as values."
    ),
    click.option(
        "--bootstraps",
        metavar="B",
        type=click.IntRange(0, MAX_BOOTSTRAPS),
        help="The method's resamples; for eqd, 100 at each candidate.",
    ),
    click.option(
        "--option",
        "method_options",
        metavar="NAME=VALUE",
        type=_MethodOption(),
        multiple=True,
        help="Another option of the method, such as n_quantiles=200. Repeatable.",
    ),
    common.seed_options,
    click.option("--as-published", is_flag=True, help="Follow the paper's own code, quirks included."),
)

output_options = common.stacked(
    common.json_option,
    common.csv_option,
    click.option(
        "--report", metavar="PATH", type=click.Path(dir_okay=False), help="Write a self-contained HTML page."
    ),
    click.option("--title", metavar="TEXT", help="The report's heading."),
)
