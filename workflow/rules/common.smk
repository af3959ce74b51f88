# The checked config, the plan of the main study, and helpers for every rule file.

import os
import re
import shlex
import sys

from tailcut._fingerprint import fingerprint
from tailcut.study.chunks import chunks, digest
from tailcut.study.config import checked_config, runs
from tailcut.study.manifest import LAST_RUN, read_manifest, write_manifest
from tailcut.study.plan import Plan
from tailcut.study.tidy import make_missing, tidy

try:
    config.update(checked_config(config, Path(workflow.basedir, "workflow", "schemas")))
    STUDY = Plan(config)
except ValueError as error:
    raise WorkflowError(f"Bad config: {error}") from None

try:
    read_manifest("results")
except ValueError as error:
    raise WorkflowError(str(error)) from None

batches_with = STUDY.batches_with

# Snakemake hands the interpreter's path to the shell unquoted, so one with a space must be found by name.
if os.name == "posix" and shlex.quote(sys.executable) != sys.executable:
    os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
    sys.executable = os.path.basename(sys.executable)


onstart:
    write_manifest(Path("results", LAST_RUN), config, STUDY.code)
    tidy("results", [*row_files(), stamp()])


def study_runs(n):
    """A study's own number of runs, or fewer if the config asks for a small run."""
    return runs(config, n)


def planned(names, kind=None):
    """Those of the named batches that the config has; all of them if none is named."""
    return [
        name
        for name, task in STUDY.batches.items()
        if (name in names or not names) and kind in (None, task["kind"])
    ]


def summaries(*batches):
    return [f"results/summaries/{name}.csv" for name in planned(batches)]


def selections(*batches):
    return [f"results/selections/{name}.parquet" for name in planned(batches, "selections")]


def intervals(*batches):
    return [f"results/intervals/{name}.parquet" for name in planned(batches, "intervals")]


def row_files(*batches):
    """Every per-replicate file of these batches. A target asks for them too, since Snakemake takes a
    committed table for up to date when its inputs are absent."""
    chunk_files = [path for name in planned(batches) for path in STUDY.chunk_files(name)]
    stamps = map(stamp, planned(batches))
    return [*chunk_files, *stamps, *selections(*batches), *intervals(*batches), *summaries(*batches)]


def stamp(batch=None):
    """An empty file named by a batch's task, or by the whole config. Only the latest is kept, so going back
    to old chunks summarises them again, even where Snakemake's own records have been lost."""
    return (
        f"results/chunks/stamps/{batch or 'config'}-{digest(STUDY.batches[batch] if batch else config)}.stamp"
    )


def chunk_job(stage, wildcards):
    """The job that writes this chunk."""
    path = f"results/chunks/{stage}/{wildcards.series}/{wildcards.chunk}.parquet"
    if path not in STUDY.jobs:
        raise WorkflowError(f"{path} is not a chunk of this config and code")
    return STUDY.jobs[path]


def task_of(stage):
    return lambda wildcards: chunk_job(stage, wildcards).task


def read_by(stage, kind):
    """A chunk's inputs. Their paths say what is in them, so making one again reruns nothing."""
    return lambda wildcards: [ancient(path) for path in getattr(chunk_job(stage, wildcards), kind)]


def batch_task(wildcards):
    return STUDY.batches[wildcards.batch]


def batch_chunks(wildcards):
    return STUDY.chunk_files(wildcards.batch)


def batch_stamp(wildcards):
    return stamp(wildcards.batch)


def one_of(names):
    """A wildcard constraint that matches just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


# Snakemake overlooks a missing stamp behind a target that exists, but not a new one.
if workflow.is_main_process and Path("results").is_dir():
    make_missing(map(stamp, [None, *STUDY.batches]))
