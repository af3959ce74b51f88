"""Checking the workflow's config, so that a slip is refused before any job starts."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from tailcut._checks import check_choice

PAPER_REPLICATES = 500

_SUFFIX = ".schema.yaml"
_WORDS = {"true": True, "True": True, "false": False, "False": False, "null": None, "None": None}

# JSON Schema counts 20.0 as an integer, and `range` does not.
_Validator = jsonschema.validators.extend(
    jsonschema.Draft202012Validator,
    type_checker=jsonschema.Draft202012Validator.TYPE_CHECKER.redefine(
        "integer", lambda _, value: type(value) is int
    ),
)


def checked_config(config: Mapping[str, Any], schemas: str | Path) -> dict[str, Any]:
    """The config as plain data, if it fits the schemas in this folder.

    `config.schema.yaml` describes the main study, and any other `<key>.schema.yaml` what is under `key`.
    """
    parts = {
        path.name.removesuffix(_SUFFIX): yaml.load(
            path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        )
        for path in sorted(Path(schemas).glob(f"*{_SUFFIX}"))
    }
    main = parts.pop("config")
    main["properties"].update(dict.fromkeys(parts, True))
    plain = _typed(config)
    _validate(plain, main, [])
    for key, schema in parts.items():
        if key in plain:
            _validate(plain[key], schema, [key])
    return plain


def runs(config: Mapping[str, Any], n: int) -> int:
    """`n`, unless the config asks for a smaller run than the paper's: then no more than that."""
    return min(n, config["replicates"]) if config["replicates"] < PAPER_REPLICATES else n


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
    where = ".".join(map(str, [*place, *error.absolute_path]))
    try:
        if error.validator == "additionalProperties" and "properties" in error.schema:
            for key in error.instance:
                check_choice(key, "key", error.schema["properties"])
        raise ValueError(error.message)
    except ValueError as cause:
        raise ValueError(f"{where}: {cause}" if where else str(cause)) from None
