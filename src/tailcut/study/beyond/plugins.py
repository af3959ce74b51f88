"""A researcher's own file, as a selector or as a distribution.

A selector's file defines `select(x, candidates, rng, **options)`. A distribution's defines `sample(n, rng)`
and `upper_quantile(probability)`. Whatever goes wrong in either is reported under the plug-in's name.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from tailcut._checks import check_number, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.streams import Stream, as_stream
from tailcut.study.beyond.distributions import Distribution


class PluginError(ValueError):
    """A plug-in cannot be used. The message names it."""


def content_hash(file: str | Path) -> str:
    """A hash of the file's bytes."""
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:16]


def load_selector(name: str, file: str) -> Callable[..., float]:
    """The file's `select`, under the plug-in's name."""
    select = _function(name, file, "select", "x, candidates, rng")

    @wraps(select)
    def named(*arguments: Any, **options: Any) -> float:
        try:
            return select(*arguments, **options)
        except SystemExit as error:
            raise RuntimeError(f"it called exit({error.code!r})") from error

    named.__name__ = name
    return named


def load_distribution(name: str, file: str) -> Distribution:
    """The file's distribution, whose every answer is checked. Its docstring's first line describes it."""
    draw = _function(name, file, "sample", "n, rng")
    quantile = _function(name, file, "upper_quantile", "probability")

    def sample(n: int, stream: Stream) -> FloatArray:
        with _blamed(name, file, f"sample({n}, rng)"):
            x = check_sample(draw(n, stream.generator()), "the sample")
            if x.size != n:
                raise ValueError(f"the sample has {x.size} values, not {n}")
            check_varies(x, "the sample")
        return x

    def upper_quantile(probability: float) -> float:
        with _blamed(name, file, f"upper_quantile({probability:g})"):
            return check_number(np.asarray(quantile(probability)).item(), "the quantile")

    description = (_module(name, file).__doc__ or "").strip().partition("\n")[0].rstrip(".")
    return Distribution(description or "A plug-in", sample, upper_quantile)


def check_distribution(name: str, file: str, n: int) -> None:
    """Refuse the two slips that would give wrong numbers in silence."""
    distribution = load_distribution(name, file)
    if not np.array_equal(distribution.sample(n, as_stream(1)), distribution.sample(n, as_stream(1))):
        raise PluginError(
            f"plug-in {name!r} ({file}): sample(n, rng) gave two different samples for one state of rng, so "
            "the methods would not see the same data. Draw from rng alone"
        )
    common, rare = distribution.upper_quantile(0.5), distribution.upper_quantile(1 / (100 * n))
    if rare <= common:
        raise PluginError(
            f"plug-in {name!r} ({file}): upper_quantile(p) must be the level EXCEEDED with probability p, "
            f"but it is {common:g} at 0.5 and {rare:g} at {1 / (100 * n):g}"
        )


def _function(name: str, file: str, function: str, arguments: str) -> Callable[..., Any]:
    found = getattr(_module(name, file), function, None)
    if not callable(found):
        raise PluginError(f"plug-in {name!r} ({file}) must define a function {function}({arguments})")
    return found


def _module(name: str, file: str) -> ModuleType:
    with _blamed(name, file, "loading it"):
        return _run(file, Path(file).read_bytes())


@cache
def _run(file: str, source: bytes) -> ModuleType:
    """Run the source itself: Python's cached bytecode can miss a quick edit."""
    module = ModuleType(f"tailcut_plugin_{content_hash(file)}")
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    exec(compile(source, file, "exec"), module.__dict__)
    return module


@contextmanager
def _blamed(name: str, file: str, action: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        raise PluginError(
            f"plug-in {name!r} ({file}): {action} failed with {type(error).__name__}: {error}"
        ) from error
