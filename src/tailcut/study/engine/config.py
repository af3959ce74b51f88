"""Checking the workflow's config, so that a slip is refused before any job starts."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from tailcut._checks import check_choice
from tailcut.study.engine.declaration import warn
from tailcut.study.engine.grids import parse_grid

_SUFFIX = ".schema.yaml"
_WORDS = {"true": True, "True": True, "false": False, "False": False, "null": None, "None": None}

# JSON Schema counts 20.0 as an integer, and `range` does not.
_Validator = jsonschema.validators.extend(
    jsonschema.Draft202012Validator,
    type_checker=jsonschema.Draft202012Validator.TYPE_CHECKER.redefine(
        "integer", lambda _, value: type(value) is int
    ),
)


def checked_config(config: Mapping[str, Any], schemas: Path) -> dict[str, Any]:
    """The config as plain data, if it fits the schemas in this folder.

    `config.schema.yaml` describes the main study, and any other `<key>.schema.yaml` what is under `key`.
    """
    parts = {path.name.removesuffix(_SUFFIX): read_yaml(path) for path in sorted(schemas.glob(f"*{_SUFFIX}"))}
    main = parts.pop("config")
    main["properties"].update(dict.fromkeys(parts, True))
    plain = _typed(config)
    _validate(plain, main, [])
    for key, schema in parts.items():
        if key in plain:
            _validate(plain[key], schema, [key])
    return plain


def read_yaml(path: Path) -> Any:
    """The file's data."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@contextmanager
def blamed_on(key: str) -> Iterator[None]:
    """Put the config's key before the message of a `ValueError`."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key}: {error}" if key else str(error)) from None


def present(mapping: Mapping[str, Any] | None) -> dict[str, Any]:
    """The entries that `name: null` has not dropped."""
    return {name: value for name, value in (mapping or {}).items() if value is not None}


def without_chunk_sizes(value: Any) -> Any:
    """A part of the config without the keys that change no value."""
    if not isinstance(value, Mapping):
        return value
    return {key: without_chunk_sizes(value[key]) for key in value if "chunk_size" not in str(key)}


def checked_grid(label: Any) -> str:
    """A grid's label, if it can be read. One that looks like fractions gets a warning, once."""
    _warn_of_fractions(str(label))
    return str(label)


@cache
def _warn_of_fractions(label: str) -> None:
    if 0 < (top := parse_grid(label).levels[-1]) < 0.01:
        warn(f"the grid {label} ends at {100 * top:g} percent. Grids are in percent: write 50(5)95, say.")


def _typed(value: Any) -> Any:
    """Nested values of a command line arrive as text."""
    if isinstance(value, Mapping):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_typed(item) for item in value]
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"-?\d+", value):
        return int(value)
    if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value):
        return float(value)
    return _WORDS.get(value, value)


def _validate(value: Any, schema: Mapping[str, Any], place: list[str]) -> None:
    errors = sorted(
        _Validator(schema).iter_errors(value), key=lambda e: e.validator != "additionalProperties"
    )
    if not errors:
        return
    error = errors[0]
    with blamed_on(".".join(map(str, [*place, *error.absolute_path]))):
        if error.validator == "additionalProperties" and "properties" in error.schema:
            for key in error.instance:
                check_choice(key, "key", error.schema["properties"])
        raise ValueError(error.message)
