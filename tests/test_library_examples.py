"""The examples in the library's docstrings."""

import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize("name", ["datasets", "gpd.fit", "selectors.choice", "streams", "uncertainty.levels"])
def test_the_examples_print_what_they_show(name):
    failed, attempted = doctest.testmod(import_module(f"tailcut.{name}"))
    assert attempted and not failed
