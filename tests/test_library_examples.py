"""The docstrings from which the manual's reference is made."""

import doctest
import inspect
from importlib import import_module

import pytest

import tailcut

MODULES = ["bayes", "covariates", "datasets", "diagnostics", "gpd", "multiple_threshold", "plots", "top_k"]
PUBLIC = {
    name: found
    for module in [tailcut, *(import_module(f"tailcut.{name}") for name in MODULES)]
    for name in module.__all__
    if callable(found := getattr(module, name))
}
FUNCTIONS = {name: found for name, found in PUBLIC.items() if inspect.isfunction(found)}


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
@pytest.mark.parametrize("name", [name for name, found in PUBLIC.items() if ">>>" in found.__doc__])
def test_an_example_prints_what_it_shows(name):
    results = [doctest.DocTestRunner().run(test) for test in doctest.DocTestFinder().find(PUBLIC[name])]
    assert any(result.attempted for result in results) and not any(result.failed for result in results)


def test_every_function_of_the_package_has_an_example():
    assert [name for name in FUNCTIONS.keys() & tailcut.__all__ if ">>>" not in PUBLIC[name].__doc__] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_described(name):
    section = inspect.getdoc(PUBLIC[name]).partition("Parameters\n----------\n")[2].split("\n\n")[0]
    heads = [line.partition(" :")[0] for line in section.splitlines() if not line.startswith(" ")]
    described = {word.strip(" *") for head in heads for word in head.split(",")}
    assert set(inspect.signature(PUBLIC[name]).parameters) <= described
