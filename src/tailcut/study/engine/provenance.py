"""What made each published file, and whether a folder mixes the results of several configs.

Each folder of published files has a `provenance.json`. It holds each file's hash, study and
size, each config that has given this very content, and the code and packages that last wrote it.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tailcut.study.engine.hashing import content_hash, digest, versions

FORMAT_VERSION = 1
STORE = "results/chunks"
LEDGER = "provenance.json"
MANIFESTS = ("manifest.json", "last_run.json")
"""The first is written with `summary.csv`, and the second at the start of every run."""

_NOTICE = re.compile(r"\A> \*\*Other runs have written to this folder\.\*\*.*?\n\n", re.DOTALL)
_CLAIM, _DISCLAIMER = "Full size:", "This page's own run:"


def manifest(config: Mapping[str, Any], code: str) -> str:
    """A record of this config and code, with the versions that are installed."""
    return _json({"format_version": FORMAT_VERSION, "code": code, "packages": versions(), "config": config})


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The folder's manifest, or else the record of its last run, or None. A newer format is refused."""
    records = [_read(folder / name) for name in MANIFESTS if (folder / name).is_file()]
    return records[0] if records else None


def content_of(path: Path) -> bytes | None:
    """A published file as it was made: a report is without its notice."""
    if not path.is_file():
        return None
    content = path.read_bytes()
    if path.suffix == ".md" and _NOTICE.match(text := content.decode(errors="replace")):
        return _NOTICE.sub("", text).replace(_DISCLAIMER, _CLAIM).encode()
    return content


def recorded(path: Path, content: bytes, view: Mapping[str, Any], code: str) -> Iterator[tuple[Path, bytes]]:
    """The new text of the file's ledger, unless it says already that this config gives this content."""
    place, config = path.with_name(LEDGER), digest(view["config"], sort_keys=True)
    ledger = _read(place) if place.is_file() else {"files": {}, "configs": {}, "software": {}}
    entry = ledger["files"].get(path.name, {})
    known = entry["configs"] if entry.get("content") == content_hash(content) else []
    if config in known or (known and view["merge"]):
        return
    software = {"code": code, "packages": versions()}
    entry = {"content": content_hash(content), "study": view["study"], "replicates": view["replicates"]}
    entry |= {"configs": [*known, config], "software": digest(software)}
    files = dict(sorted((ledger["files"] | {path.name: entry}).items()))
    configs, builds = ledger["configs"] | {config: view["config"]}, ledger["software"]
    updated = {
        "format_version": FORMAT_VERSION,
        "files": files,
        "configs": {key: configs[key] for file in files.values() for key in file["configs"]},
        "software": {f["software"]: builds.get(f["software"], software) for f in files.values()},
    }
    yield place, _json(updated).encode()


def origins(results: Path) -> dict[str, dict[str, dict[str, Any]]]:
    """By study, each file that is as it was made, with the configs that give it, by their hashes.

    `results` is a results folder. The figures beside it count too.
    """
    found: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    beside = {"figures": results.with_name("figures")} if results.name == "results" else {}
    for label, top in {"results": results, **beside}.items():
        for place in sorted(top.rglob(LEDGER)):
            ledger = _read(place)
            for name, entry in ledger["files"].items():
                if content_hash(content_of(place.with_name(name)) or b"") == entry["content"]:
                    path = f"{label}/{place.with_name(name).relative_to(top).as_posix()}"
                    found[entry["study"]][path] = {key: ledger["configs"][key] for key in entry["configs"]}
    return found


def strangers(files: Mapping[str, Mapping[str, Any]]) -> dict[str, list[str]]:
    """Those of a study's `origins` that are not from the config that made most, under how theirs differs."""
    found = defaultdict(list)
    for usual, _ in Counter(key for configs in files.values() for key in configs).most_common(1):
        reference = next(configs[usual] for configs in files.values() if usual in configs)
        for path, configs in files.items():
            if usual not in configs:
                found[_in_words(_differences([*configs.values()][-1], reference))].append(path)
    return dict(found)


def _in_words(differences: Iterable[str]) -> str:
    found = list(differences)
    return ", ".join(found if len(found) <= 6 else [*found[:5], f"and {len(found) - 5} more differences"])


def describe(found: Mapping[str, list[str]]) -> list[str]:
    """A sentence for each kind of `strangers`."""
    return [f"Made with {how}: {', '.join(paths)}." for how, paths in found.items()]


def with_notice(page: Path, study: str) -> Iterator[tuple[Path, bytes]]:
    """The report's new text, if it has to gain, change or lose its notice of a mixed folder."""
    if (content := content_of(page)) is None:
        return
    if lines := describe(strangers(origins(Path(STORE).parent)[study])):
        notice = " ".join(["> **Other runs have written to this folder.** It mixes configs.", *lines])
        content = f"{notice}\n\n{content.decode().replace(_CLAIM, _DISCLAIMER)}".encode()
    if content != page.read_bytes():
        yield page, content


def _differences(own: Mapping[str, Any], usual: Mapping[str, Any], place: str = "") -> Iterator[str]:
    for key in {**own, **usual}:
        first, second = own.get(key), usual.get(key)
        if isinstance(first, Mapping) and isinstance(second, Mapping):
            yield from _differences(first, second, f"{place}{key}.")
        elif first is None or second is None:
            yield from [f"{'no ' if first is None else 'its own '}{place}{key}"] * (first != second)
        elif first != second:
            yield f"{place}{key}={first} (the other files have {second})"


def _json(record: Mapping[str, Any]) -> str:
    return json.dumps(record, indent=1, default=digest) + "\n"


def _read(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
        version = int(record["format_version"])
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is not a manifest that tailcut can read: restore it or delete it") from None
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} says that these results have format version {version}, which is newer than the "
            f"version {FORMAT_VERSION} that this tailcut knows: upgrade tailcut, or use another folder"
        )
    return record
