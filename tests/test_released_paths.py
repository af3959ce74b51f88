"""A program written against the first release still finds what it imports."""

import pickle
from importlib import import_module
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("released_paths.txt").read_text().splitlines()
RELEASED = {line.split()[0]: line.split()[1:] for line in LINES if not line.startswith("#")}


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_imports_with_its_names(path):
    module = import_module(f"tailcut.{path}")
    assert [name for name in RELEASED[path] if not hasattr(module, name)] == []


def test_a_class_pickled_under_its_released_path_is_the_present_one():
    from tailcut.gpd.priors import Prior

    assert pickle.loads(b"ctailcut.priors\nPrior\n.") is Prior
