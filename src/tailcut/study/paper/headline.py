"""What `make` ends with: how the cells of the headline tables compare."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tailcut.study.paper import audit, comparison


def headline(names: Sequence[str], summaries: Sequence[str], run: Mapping[str, Any], folder: Path) -> str:
    """Bring these tables' rows of the folder's comparison up to date, and describe them."""
    if not names:
        return "The config asks for none of the runs of Tables 2, 3 and 7."
    rows = comparison.write_comparison(names, summaries, run, folder, keep_others=True)
    sizes = {name: size for name, size in comparison.read_sizes(folder).items() if name in names}
    parts = [
        f"\nThe {len(rows)} cells of Tables {', '.join(names)}, against the published ones:",
        audit.describe(rows, ("erratum", "differs")),
        "exact: the printed digits. erratum: agrees with the authors' own output, where the print does not.\n"
        "consistent: within Monte Carlo error.",
        "\n".join(audit.size_remarks(sizes)),
        f"The tables are in {folder / 'tables'}, and each cell is in {folder / comparison.COMPARISON}.\n",
    ]
    return "\n\n".join(parts)
