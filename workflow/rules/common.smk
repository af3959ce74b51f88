# The checked config, the plan of every study, and the helpers of the rules.

import os
import re
import shlex
import sys

from tailcut._process import collect_rarely

collect_rarely()

from tailcut._files import atomic_path
from tailcut.study.engine import provenance, views
from tailcut.study.engine.config import checked_config, read_yaml
from tailcut.study.engine.declaration import Context
from tailcut.study.engine.plan import Plan, declared_studies
from tailcut.study.engine.provenance import STORE

ROOT = Path(workflow.basedir)

# Snakemake has moved to `--directory` by now, and only the shell's PWD says where the command was given.
# A cluster job reads this file again in another shell, so it inherits the place under a name of ours.
if workflow.is_main_process:
    os.environ.update(TAILCUT_STARTED_IN=os.environ.get("PWD", ""))
FOLDERS = [Path.cwd(), Path.cwd() / os.environ.get("TAILCUT_STARTED_IN", ""), ROOT]

try:
    provenance.read_manifest(Path("results"))
    config.update(checked_config(config, ROOT / "workflow" / "schemas"))
    PLAN = Plan(declared_studies(Context(config, read_yaml(ROOT / "config.yaml"), FOLDERS)))
except ValueError as error:
    raise WorkflowError(f"Cannot start: {error}") from None

# Snakemake hands the interpreter's path to the shell unquoted, so one with a space must be found by name.
if os.name == "posix" and shlex.quote(sys.executable) != sys.executable:
    os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
    sys.executable = os.path.basename(sys.executable)

# Jobs that publish update the same ledgers, so they take turns.
workflow.register_resource("publishers", 1)

CHUNK = os.path.join(STORE, "rows", "{name}-{key}", "{replicates}.parquet")
FOLDER = os.path.join(STORE, "outputs", "{name}-{key}")
RECEIPT = os.path.join(STORE, "published", "{target}")


wildcard_constraints:
    key="[0-9a-f]{16}",


onstart:
    with atomic_path("results/last_run.json") as partial:
        partial.write_text(provenance.manifest(config, PLAN.code), encoding="utf-8")


def simulation(wildcards):
    return PLAN.simulation(wildcards.name, CHUNK.format(**wildcards))


def replicates_in(job):
    """Large jobs go first, so that the small ones can fill the cores at the end."""
    return len(job.task["numbers"]) * len(job.task["arguments"]["cells"])


def summary(wildcards):
    return PLAN.summary(wildcards.name, FOLDER.format(**wildcards))


def publication_inputs(target, output):
    """The target's folders in the store. If its files differ from them, the job that writes `output` must run.

    Left to itself, Snakemake takes a file that exists for up to date, unless times or its records say otherwise.
    """
    job = PLAN.publication(target)
    if views.has_work(job.task):
        workflow.dag.forcefiles.add(output)
    return job.inputs


def target_inputs(name):
    """What a named target waits for: its folders, and the job that publishes them if that has work."""

    def inputs(wildcards):
        job = PLAN.publication(name)
        return [*job.inputs, *[RECEIPT.format(target=name)] * views.has_work(job.task)]

    return inputs


def one_of(names):
    """A wildcard constraint that matches just these names."""
    return "|".join(map(re.escape, names))
