"""The agencies' formats. Each is a module with `TITLE`, `recognises(document)` and `read(document)`.

`read` gives a `Table` whose columns carry their units, missing-value codes and flags, and which names its
variables, its columns of time and its `Sampling`. It drops nothing itself: `Table.numbers` does, and counts.
"""

from typing import Literal, Protocol

from tailcut._wording import Note, option
from tailcut.io.formats import (
    bodc,
    bom,
    camels,
    dwd,
    ecad,
    gesla,
    ghcn,
    grdc,
    hydat,
    knmi,
    meds,
    ndbc,
    nrfa,
    smhi,
    uhslc,
    usgs,
    winfap,
)
from tailcut.io.formats.document import Document
from tailcut.io.formats.rows import Damaged
from tailcut.io.table import Table

FormatName = Literal[
    "winfap", "nrfa", "usgs", "ndbc", "bodc", "gesla", "ghcn", "ecad", "knmi", "dwd", "smhi", "bom", "grdc",
    "hydat", "camels", "meds", "uhslc", "table",
]  # fmt: skip
PLAIN = "table"


class _Format(Protocol):
    TITLE: str

    def recognises(self, document: Document) -> bool: ...

    def read(self, document: Document) -> Table: ...


# Those without a header come last, since they are known by less.
FORMATS: dict[str, _Format] = {
    "winfap": winfap,
    "nrfa": nrfa,
    "usgs": usgs,
    "ndbc": ndbc,
    "bodc": bodc,
    "gesla": gesla,
    "ecad": ecad,
    "knmi": knmi,
    "dwd": dwd,
    "smhi": smhi,
    "bom": bom,
    "grdc": grdc,
    "hydat": hydat,
    "meds": meds,
    "ghcn": ghcn,
    "camels": camels,
    "uhslc": uhslc,
}


def checked_name(name: str | None) -> str | None:
    """A format's name as the registry spells it, from "ECA&D", say."""
    spelt = None if name is None else str(name).lower().replace("&", "")
    if spelt not in (None, PLAIN, *FORMATS):
        raise ValueError(f"{option('format')} must be one of {', '.join(FORMATS)} or {PLAIN}, not {name!r}")
    return spelt


def read(document: Document, name: str | None) -> Table | None:
    """The table in the format named, or else in the one that the contents show. None for a plain table."""
    found = next((key for key, format in FORMATS.items() if format.recognises(document)), None)
    if name == PLAIN or (name or found) is None:
        return None
    format = FORMATS[str(name or found)]
    try:
        table = format.read(document)
    except Damaged as error:
        if name is not None and not format.recognises(document):
            raise ValueError(
                f"this is not in the {format.TITLE} format: {error}. Leave out {option('format')}"
            ) from None
        raise ValueError(
            f"this {format.TITLE} file is damaged: {error}. Correct it, or download it again"
        ) from None
    table.format = format.TITLE
    other = f" To read it as a plain table, give {option('format', PLAIN)}." * (
        name is None and format is uhslc
    )
    note = f"Read the file in the {format.TITLE} format.{other}"
    table.notes.insert(0, note if other else Note(note, f"{format.TITLE} format"))
    return table
