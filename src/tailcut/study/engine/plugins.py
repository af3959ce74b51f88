"""A researcher's own selector or law: a Python file, or the name of a law of `scipy.stats`.

A selector's file defines `select(x, candidates, rng, **options)`. A law's defines `sample(n, rng)` and
`upper_quantile(probability)`. Whatever goes wrong in either is reported under the plug-in's name.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial, wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from tailcut._checks import check_number, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.streams import as_stream
from tailcut.study.engine.laws import LAWS, Law

Entry = Mapping[str, Any]
"""A `name`, and for one that is not ours a `file`, or a `law` with its `parameters`."""


class PluginError(ValueError):
    """A plug-in cannot be used. The message names it."""


def load_function(entry: Entry, function: str, arguments: str) -> Callable[..., Any]:
    """A function of the plug-in's file, under the plug-in's name."""
    found = getattr(_module(entry), function, None)
    if not callable(found):
        raise PluginError(f"{_label(entry)} must define a function {function}({arguments})")

    @wraps(found)
    def named(*arguments: Any, **options: Any) -> Any:
        try:
            return found(*arguments, **options)
        except SystemExit as error:
            raise RuntimeError(f"it called exit({error.code!r})") from error

    named.__name__ = entry["name"]
    return named


def scipy_laws() -> list[str]:
    """The names of the continuous laws of `scipy.stats`."""
    from scipy import stats

    return [name for name, law in vars(stats).items() if isinstance(law, stats.rv_continuous)]


def law_of(entry: Entry) -> Law:
    """One of ours, or a user's, whose every answer is checked."""
    if "file" in entry:
        draw = load_function(entry, "sample", "n, rng")
        quantile = load_function(entry, "upper_quantile", "probability")
        description = (_module(entry).__doc__ or "").strip().partition("\n")[0].rstrip(".") or "A plug-in"
    elif "law" in entry:
        from scipy import stats

        family, parameters = getattr(stats, entry["law"]), entry.get("parameters", {})
        draw, quantile = partial(_drawn, family, parameters), partial(family.isf, **parameters)
        description = f"scipy.stats.{entry['law']}({', '.join(f'{k}={v}' for k, v in parameters.items())})"
    else:
        return LAWS[entry["name"]]

    def sample(n: int, rng: np.random.Generator) -> FloatArray:
        with _blamed(entry, f"sample({n}, rng)"):
            x = check_sample(draw(n, rng), "the sample")
            if x.size != n:
                raise ValueError(f"the sample has {x.size} values, not {n}")
            check_varies(x, "the sample")
        return x

    def upper_quantile(probability: float) -> float:
        with _blamed(entry, f"upper_quantile({probability:g})"):
            return check_number(np.asarray(quantile(probability)).item(), "the quantile")

    return Law(description, upper_quantile, sample)


def check_law(entry: Entry, n: int) -> None:
    """Refuse the two slips that would give wrong numbers in silence."""
    law = law_of(entry)
    if not np.array_equal(law.sample(n, as_stream(1)), law.sample(n, as_stream(1))):
        raise PluginError(
            f"{_label(entry)}: sample(n, rng) gave two different samples for one state of rng, so "
            "the methods would not see the same data. Draw from rng alone"
        )
    common, rare = law.upper_quantile(0.5), law.upper_quantile(1 / (100 * n))
    if rare <= common:
        raise PluginError(
            f"{_label(entry)}: upper_quantile(p) must be the level EXCEEDED with probability p, "
            f"but it is {common:g} at 0.5 and {rare:g} at {1 / (100 * n):g}"
        )


def _drawn(family: Any, parameters: Mapping[str, float], n: int, rng: np.random.Generator) -> Any:
    return family.rvs(size=n, random_state=rng, **parameters)


def _label(entry: Entry) -> str:
    return (
        f"plug-in {entry['name']!r} ({entry['file']})" if "file" in entry else f"scipy.stats.{entry['law']}"
    )


def _module(entry: Entry) -> ModuleType:
    with _blamed(entry, "loading it"):
        return _run(str(entry["file"]), Path(entry["file"]).read_bytes())


@cache
def _run(file: str, source: bytes) -> ModuleType:
    """Run the source itself: Python's cached bytecode can miss a quick edit."""
    module = ModuleType(f"tailcut_plugin_{len(sys.modules)}")
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    exec(compile(source, file, "exec"), module.__dict__)
    return module


@contextmanager
def _blamed(entry: Entry, action: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        raise PluginError(f"{_label(entry)}: {action} failed with {type(error).__name__}: {error}") from error
