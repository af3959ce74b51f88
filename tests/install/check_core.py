"""Checks an installed core package from outside the checkout, and prints the path of its example data."""

import sys
from importlib.util import find_spec
from pathlib import Path

import tailcut
from tailcut.study.paper.published import errata, printed_cells

package = Path(tailcut.__file__).parent
assert package.is_relative_to(sys.prefix), f"{package} is not in the new environment"
assert find_spec("snakemake") is None, "the core install brought Snakemake"
assert (package / "py.typed").is_file()
assert (package / "_workflow" / "Snakefile").is_file()
assert (len(printed_cells()), len(errata())) == (809, 25)  # three of the 28 errata are for another design

flows = tailcut.datasets.nidd()
assert flows.size == 154
assert round(tailcut.fit_gpd(flows, 70).shape, 2) == 0.32
print(tailcut.datasets.NIDD_FILE)
