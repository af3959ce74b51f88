"""`tailcut compare`: a results folder against the paper, or against another folder."""

from pathlib import Path

import click

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


class _Unreadable(click.ClickException):
    exit_code = 2  # 1 means that a cell differs


@click.command("compare")
@click.argument("results_folder", type=_FOLDER, default="results")
@click.argument("other_folder", type=_FOLDER, required=False)
@click.option("--all", "everything", is_flag=True, help="List every cell that is not exact.")
def command(results_folder: Path, other_folder: Path | None, everything: bool) -> None:
    """Compare the workflow's results with the published tables, or two results folders with each other.

    Prints the number of cells of each status, the cells that differ or are undetermined, the run's size, any
    missing tables, and any files that come from another config than the rest.

    Exits with 1 if a cell differs that is not on the list of explained differences, or has moved from its
    value there; between two folders, if a cell differs by more than Monte Carlo error. Exits with 1 too if a
    folder mixes configs, and with 2 if it cannot be read.

    \b
    Examples:
      tailcut compare
      tailcut compare --all my-run/results
      tailcut compare results my-run/results
    """
    from tailcut.study.paper import audit

    given = [folder for folder in (results_folder, other_folder) if folder]
    try:
        folders = [audit.read_folder(folder) for folder in given]
        rows = audit.against_each_other(*folders) if other_folder else audit.against_paper(*folders)
    except (OSError, ValueError) as error:
        raise _Unreadable(str(error)) from None
    shown = (*(("erratum", "consistent") if everything else ()), "undetermined", "differs")
    click.echo(audit.describe(rows, shown, ("first", "second") if other_folder else ("published", "ours")))
    for folder, results in zip(given, folders, strict=True):
        click.echo("\n".join([f"\n{folder}:", *(f"  {remark}" for remark in results.remarks())]))
    failing, mixed = int(rows["fails"].sum()), any(results.strangers for results in folders)
    verdict = "FAILED" if failing else "MIXED" if mixed else "OK"
    excuse = "beyond Monte Carlo error" if other_folder else "without an explanation on the list"
    advice = " Run the workflow again with one config, or restore the files named above." * mixed
    if failing and not all(size.has_papers_size for one in folders for size in one.sizes.values()):
        advice += " A small run's standard errors are rough, so that says little about the paper."
    click.echo(f"\n{verdict}: {failing} of {len(rows)} cells differ {excuse}.{advice}")
    if failing or mixed:
        raise SystemExit(1)
