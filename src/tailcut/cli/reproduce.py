"""`tailcut reproduce`: the packaged workflow, run in a folder of the user's choice."""

import re
from importlib.util import find_spec
from pathlib import Path

import click

_OUTPUT_FOLDERS = ("results", "figures", "logs")
_MARKER = ".made-by-tailcut"
_SETS_CORES = re.compile(r"-[a-zA-Z]*[cj](\d+|all|unlimited)?|--(cores|jobs|profile|executor)(=.*)?")
_SETS_PLACE = re.compile(r"-[ds].*|--(dir[a-z]*|snakefile)(=.*)?")


@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def command(folder: Path, arguments: tuple[str, ...]) -> None:
    """Regenerate the published studies in FOLDER.

    ARGUMENTS go to Snakemake. Without any, the whole main paper runs on all cores. The same command takes up
    an unfinished run. `--profile slurm` names the packaged Slurm profile.

    \b
    tailcut reproduce study headline
    tailcut reproduce study --cores 2 --config replicates=20
    """
    if find_spec("snakemake") is None:
        raise click.ClickException(
            "the workflow needs Snakemake: install tailcut with its extra 'workflow', "
            "as in: pip install 'PATH_TO_TAILCUT[workflow]'"
        )
    if str(folder).startswith("-"):
        raise click.UsageError(f"give FOLDER first, before Snakemake's arguments such as {folder}")
    line = snakemake_arguments(folder, list(arguments))
    try:
        claim(folder)
    except OSError as error:
        raise click.ClickException(f"cannot use {folder}: {error.strerror}") from None

    from snakemake.cli import main

    main(line)


def workflow_folder() -> Path:
    """The folder of the Snakefile: inside the package when it is installed, or else the checkout."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "_workflow", package.parents[1]):
        if (folder / "Snakefile").is_file():
            return folder
    raise click.ClickException(f"the workflow is missing from {package}: install tailcut again")


def snakemake_arguments(folder: Path, arguments: list[str]) -> list[str]:
    """Snakemake's whole command line."""
    if clash := next(filter(_SETS_PLACE.fullmatch, arguments), None):
        raise click.UsageError(f"leave out {clash}: tailcut sets the Snakefile, and the directory is FOLDER")
    root = workflow_folder()
    ours = ["--snakefile", str(root / "Snakefile"), "--directory", str(folder.resolve())]
    if not any(argument.startswith("--workflow-profile") for argument in arguments):
        ours += ["--workflow-profile", str(root / "profiles" / "default")]
    if not any(map(_SETS_CORES.fullmatch, arguments)):
        ours += ["--cores", "all"]
    theirs: list[str] = []
    for argument in arguments:
        theirs += argument.split("=", 1) if argument.startswith("--profile=") else [argument]
        if theirs[-2:] in (["--profile", "slurm"], ["--profile", "profiles/slurm"]):
            theirs[-1] = theirs[-1] if Path(theirs[-1]).exists() else str(root / "profiles" / "slurm")
    return ours + theirs


def claim(folder: Path) -> None:
    """Make and mark the folders that the workflow writes to. Any that holds another's files is refused."""
    unmarked = [folder / name for name in _OUTPUT_FOLDERS if not (folder / name / _MARKER).is_file()]
    for path in unmarked:
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise click.ClickException(
                f"{path} exists, and `tailcut reproduce` did not make it: move it, or choose another folder"
            )
    for path in unmarked:
        path.mkdir(parents=True, exist_ok=True)
        (path / _MARKER).write_text("`tailcut reproduce` made this folder, and may replace files in it.\n")
