"""The files at the fixed paths. They are copies from the store, and every run checks them against it."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from tailcut._files import atomic_path
from tailcut.study.engine import provenance
from tailcut.study.engine.declaration import MESSAGE
from tailcut.study.engine.hashing import content_hash

CONTENTS = "contents.json"


def stored_files(folder: str) -> dict[str, Path]:
    """The files of an output's folder, by the paths that they are made for, if all are as they were made."""
    try:
        hashes = json.loads(Path(folder, CONTENTS).read_bytes())
        if all(content_hash(Path(folder, name).read_bytes()) == made for name, made in hashes.items()):
            return {name: Path(folder, name) for name in hashes}
    except (OSError, ValueError):
        pass
    raise ValueError(f"{folder} is damaged. Delete it and run the same command again.")


def has_work(task: Mapping[str, Any]) -> bool:
    """Whether publishing would change a file, or has something to say."""
    if not all(Path(view["folder"]).is_dir() for view in task["views"]):
        return True
    return any(_changes(task)) or bool(_messages(task))


def publish(task: Mapping[str, Any]) -> str:
    """Replace each file that differs from the store's, and return what the outputs have to say."""
    messages = _messages(task)  # checks every folder before any file is touched
    for path, content in _changes(task):
        with atomic_path(path) as partial:
            partial.write_bytes(content)
    return messages


def _messages(task: Mapping[str, Any]) -> str:
    stored = [stored_files(view["folder"]) for view in task["views"]]
    return "".join(files[MESSAGE].read_text(encoding="utf-8") for files in stored if MESSAGE in files)


def _changes(task: Mapping[str, Any]) -> Iterator[tuple[Path, bytes]]:
    """Each file that has to change, with its new content. Each is read only once those before are written."""
    for view in task["views"]:
        stored = stored_files(view["folder"])
        for path in map(Path, view["files"]):
            held, wanted = provenance.content_of(path), stored[path.as_posix()].read_bytes()
            if view["merge"] and held is not None:
                wanted = resolve_name(view["merge"])(held.decode("utf-8-sig"), wanted.decode()).encode()
            if held != wanted:
                yield path, wanted
            yield from provenance.recorded(path, wanted, view, task["code"])
    for page, study in task["reports"].items():
        if any(view["study"] == study for view in task["views"]):
            yield from provenance.with_notice(Path(page), study)
