"""Results as JSON and CSV."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"\s*[-=+@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")


def plain(value: Any) -> Any:
    """`value` in JSON's types. A DataFrame becomes a list of rows; NaN and infinity become None."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"))
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return str(value) if isinstance(value, str) else value


def to_json(value: Any) -> str:
    """Strict JSON, with every digit of each number."""
    return json.dumps(plain(value), indent=2, allow_nan=False)


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would run as a formula is led by an apostrophe."""
    text = io.StringIO()
    # Quoting all text keeps it in one cell where a spreadsheet splits on semicolons or tabs.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    names = [_inert(str(name)) for name in table.columns]
    if all(re.fullmatch(r"\w+", name) for name in names):
        text.write(",".join(names) + "\n")
    else:
        writer.writerow(names)
    writer.writerows([_inert(plain(cell)) for cell in row] for row in table.itertuples(index=False))
    return text.getvalue()


def _inert(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell
