"""The jobs that a config calls for, and the files that they write.

All that is computed lives in the store, in a folder named by a hash of everything that it depends on. So a
changed config, code, data file or package asks for other files, and cannot pick up stale ones.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from tailcut.study.engine import hashing
from tailcut.study.engine.declaration import Cells, Context, Output, Study, warn
from tailcut.study.engine.provenance import STORE


class Job(NamedTuple):
    """What a script is to do, as plain data, and the paths in the store that it reads."""

    task: dict[str, Any]
    inputs: list[str]


def declared_studies(context: Context) -> list[Study]:
    """What each package with a `study.py` declares."""
    names = sorted(path.parent.name for path in (hashing.PACKAGE / "study").glob("*/study.py"))
    return [s for name in names for s in import_module(f"tailcut.study.{name}.study").declare(context)]


class Plan:
    """The targets of these studies. Hashes are worked out only for those that are asked for."""

    def __init__(self, studies: Sequence[Study]) -> None:
        self._reports = {page: study.name for study in studies for page in study.reports}
        self._origin = {o.name: _origin(study, studies) for study in studies for o in study.outputs}
        self.outputs = {output.name: output for study in studies for output in study.outputs}
        self.cells = list(dict.fromkeys(cells for o in self.outputs.values() for cells in _needs(o, Cells)))
        self.targets = {name: [name] for name in self.outputs}
        """For each name that can be asked for, the names of its outputs."""
        self.targets |= {name: [o.name for o in own] for s in studies for name, own in s.targets.items()}
        self.files = {path: [o.name] for o in self.outputs.values() if not o.merge for path in o.files}
        """The same for each published path."""
        self.code = hashing.package_digest()
        self.chunks = cache(self._chunks)
        self._built = cache(self._build)

    def simulation(self, name: str, path: str) -> Job:
        """The job that writes this chunk of the cells of this name."""
        for cells in self.cells:
            if cells.name == name and path in self.chunks(cells):
                arguments = {"cells": cells.cells, "settings": cells.settings}
                task = self._task(cells.replicate, arguments) | {"numbers": self.chunks(cells)[path]}
                return Job(task, [])
        raise ValueError(f"{path} is not a chunk of this config and code")

    def summary(self, name: str, folder: str) -> Job:
        """The job that writes this folder of the output of this name."""
        if name not in self.outputs or self._built(name)[0] != folder:
            raise ValueError(f"{folder} is not an output of this config and code")
        return self._built(name)[1]

    def publication(self, target: str) -> Job:
        """The job that brings the files of a target, or of a path, into line with the store."""
        views: list[dict[str, Any]] = [
            {
                "folder": self._built(name)[0],
                "files": self.outputs[name].files,
                "merge": _name_of(merge) if (merge := self.outputs[name].merge) else None,
                **self._origin[name],
                "replicates": max((c.replicates for c in self._cells_behind(name)), default=None),
            }
            for name in self._with_needs((self.targets | self.files)[target])
        ]
        task = {"views": views, "reports": self._reports, "code": self.code}
        return Job(task, [view["folder"] for view in views])

    def _chunks(self, cells: Cells) -> dict[str, range]:
        """Raising the number of replicates leaves the full chunks as they were."""
        code = hashing.fingerprint("tailcut.study.engine.chunks", cells.replicate.__module__, *cells.modules)
        packages = [hashing.versions()[name] for name in hashing.NUMERICAL]
        key = hashing.digest([_name_of(cells.replicate), cells.cells, cells.settings, code, packages])
        numbers = range(1, cells.replicates + 1)
        parts = (numbers[at : at + cells.chunk_size] for at in range(0, len(numbers), cells.chunk_size))
        return {f"{STORE}/rows/{cells.name}-{key}/{part[0]}-{part[-1]}.parquet": part for part in parts}

    def _build(self, name: str) -> tuple[str | None, Job]:
        """An output's folder and job. It has no folder if it is not there and cannot be made.

        Outputs take seconds, so any edit to the package makes them again.
        """
        output = self.outputs[name]
        needs = {key: [self._source(step) for step in steps] for key, steps in output.needs.items()}
        task = self._task(output.make, {"needs": needs, "settings": output.settings, "files": output.files})
        folder = f"{STORE}/outputs/{name}-{hashing.digest([task, hashing.versions()])}"
        inputs = [path for sources in needs.values() for source in sources for path in source["paths"]]
        if output.obstacle and not Path(folder).is_dir() and (reason := output.obstacle()):
            warn(reason)
            return None, Job(task, inputs)
        return folder, Job(task, inputs)

    def _source(self, step: Cells | Output) -> dict[str, Any]:
        if isinstance(step, Cells):
            return {"paths": list(self.chunks(step))}
        if folder := self._built(step.name)[0]:
            return {"paths": [folder], "files": {}}
        return {"paths": [], "files": {path: Path(path) for path in step.files if Path(path).is_file()}}

    def _task(self, function: Callable[..., Any], arguments: dict[str, Any]) -> dict[str, Any]:
        """The seal lets a job tell that its code or files were edited after the run began."""
        seal = hashing.digest([self.code, arguments])
        return {"function": _name_of(function), "arguments": arguments, "seal": seal}

    def _with_needs(self, names: Iterable[str]) -> list[str]:
        found: list[str] = []
        for name in names:
            if self._built(name)[0]:
                found += [*self._with_needs(o.name for o in _needs(self.outputs[name], Output)), name]
        return list(dict.fromkeys(found))

    def _cells_behind(self, name: str) -> list[Cells]:
        return [cells for other in self._with_needs([name]) for cells in _needs(self.outputs[other], Cells)]


def _origin(study: Study, studies: Sequence[Study]) -> dict[str, Any]:
    """The study and config that a file is recorded under. Studies that share a report count as one."""
    owner = next((s for s in studies if any(study.name in names for names in s.reports.values())), study)
    return {"study": owner.name, "config": owner.config}


def _needs(output: Output, kind: type) -> list[Any]:
    return [step for steps in output.needs.values() for step in steps if isinstance(step, kind)]


def _name_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}:{function.__qualname__}"
