"""Pieces of messages. A message names an option as its reader types it: a keyword, or else a flag."""

import shlex
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tailcut.errors import TailcutWarning

_AS_FLAGS = ContextVar("as_flags", default=False)


@contextmanager
def options_as_flags() -> Iterator[None]:
    """Inside the block, `option` spells for the command line."""
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)


def option(name: str, value: Any = None) -> str:
    """`time_column='date'` in Python, and `--time-column date` on the command line; a list repeats it."""
    if not _AS_FLAGS.get():
        return f"{name}=" if value is None else f"{name}={value!r}"
    if isinstance(value, list):
        return " ".join(option(name, each) for each in value)
    flag = "--" + name.replace("_", "-")
    if value is None or value is True:
        return flag
    return f"{flag} {value!r}" if value in (",", ".") else f"{flag} {shlex.quote(str(value))}"


def estimate_call() -> str:
    """How the reader asks for the answer that needs no threshold."""
    return "tailcut estimate" if _AS_FLAGS.get() else "estimate=True"


class Note(str):
    """A sentence on how a file was read that loses nothing, with a few words that a terminal shows for it."""

    brief: str

    def __new__(cls, text: str, brief: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.brief = brief
        return note


def sentence(message: str) -> str:
    """A message with a capital and a full stop."""
    return message[0].upper() + message[1:].rstrip(".") + "."


def count(number: int, noun: str, plural: str | None = None) -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: str, width: int = 60) -> str:
    """Text from a file, in quotes, cut short, and with control characters spelt out."""
    return repr(text if len(text) <= width else text[: width - 3] + "...")


def listed(texts: Sequence[str], most: int = 12) -> str:
    """The first few of `texts`, each in quotes."""
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(quoted(text) for text in texts[:most]) + rest


def printable(text: str) -> str:
    """`text` on one line, without characters that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


@contextmanager
def caught_warnings(messages: list[str]) -> Iterator[None]:
    """Add the library's warnings inside the block to `messages`, each once. Other warnings pass on."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TailcutWarning)
        yield
    messages += dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, TailcutWarning))
    for other in caught:
        if not issubclass(other.category, TailcutWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
