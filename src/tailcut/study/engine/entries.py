"""Checks of the methods and laws that a user's config gives, which two studies share."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from tailcut._checks import check_choice
from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.selectors.choice import Selector
from tailcut.streams import as_stream
from tailcut.study.engine import plugins
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.config import blamed_on, present
from tailcut.study.engine.declaration import Context

# The workflow passes these to a selector itself.
_NOT_OPTIONS = ("method", "quantiles", "candidates", "as_published")


def own_laws(context: Context) -> dict[str, dict[str, Any]]:
    """The entry of each of the config's `scenarios`, for `plugins.law_of`, with its `n` if it has one."""
    entries = {}
    for name, given in present(context.config["scenarios"]).items():
        key, entry = f"scenarios.{name}", {"name": name, **given}
        if "file" in given:
            entry["file"] = context.file(key, given["file"])
        with blamed_on(key):
            if name in SCENARIOS:
                raise ValueError("one of the paper's scenarios has this name: give it another")
            if ("law" in given) == ("file" in given) or {"file", "parameters"} <= set(given):
                raise ValueError("give either `law`, with its `parameters`, or `file`")
            if "law" in given:
                check_choice(given["law"], "law", plugins.scipy_laws())
            plugins.check_law(entry, given.get("n", 200))
        entries[name] = entry
    return entries


def check_option_names(options: Mapping[str, Any]) -> None:
    """Refuse an option that bears the name of one of `select_threshold`'s own arguments."""
    for name in options:
        if name in _NOT_OPTIONS:
            raise ValueError(f"{name!r} cannot be among the options, since the workflow sets it")


def check_option_values(selector: Selector, x: FloatArray) -> None:
    """A selector checks its options' values as it starts, so run it once. It need not find an answer."""
    with suppress(SelectionError):
        selector.choose(x, as_stream(1))
