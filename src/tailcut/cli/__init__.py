"""The command line. Each command is a module here, with a click command called `command`."""

import shlex
from importlib import import_module
from typing import Any

import click

from tailcut import __version__
from tailcut._process import skip_last_collection
from tailcut._wording import options_as_flags

# The summaries stand here so that `tailcut --help` imports none of the commands.
_COMMANDS = {
    "estimate": "Return levels that need no threshold. Start here.",
    "select": "Choose a threshold, and fit the tail above it.",
    "levels": "Return levels, with intervals that allow for the threshold.",
    "shape-test": "Test whether the shape is constant above each threshold.",
    "top-k": "Estimate the tail from the k largest values.",
    "regress": "Fit a tail that depends on covariates.",
    "reproduce": "Run the workflow that regenerates the published studies.",
    "compare": "Compare the workflow's results with the published values.",
}


class _Commands(click.Group):
    """Loads a command when it is called, and shows a user's error as a message, without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return import_module(f"tailcut.cli.{cmd_name.replace('-', '_')}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["command_line"] = shlex.join(["tailcut", *args])
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with options_as_flags():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}") from None
        except MemoryError:
            raise click.ClickException("out of memory: use fewer values, candidates or resamples") from None
        except ValueError as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="tailcut")
def main() -> None:
    """Estimate extreme levels, with or without a threshold for a generalised Pareto tail.

    \b
    Examples:
      tailcut estimate flows.csv --years 35 --report flows.html
      tailcut select flows.csv
      tailcut estimate --help
    """
    skip_last_collection()
