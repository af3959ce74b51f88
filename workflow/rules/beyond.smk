# The bench: every selector on the same samples, and a researcher's own beside them. See docs/bench.md.

from tailcut.study.beyond.plan import CHUNKS as BEYOND_CHUNKS, STAGES as BEYOND_STAGES, Bench

# Snakemake has moved to `--directory` by now, and only the shell's PWD says where the command was given.
# A cluster job reads this file again in another shell, so it inherits the place under a name of ours.
if workflow.is_main_process:
    os.environ.update(TAILCUT_STARTED_IN=os.environ.get("PWD", ""))

try:
    BENCH = Bench(
        config["beyond"],
        config["seed"],
        [Path.cwd(), Path.cwd() / os.environ.get("TAILCUT_STARTED_IN", ""), Path(workflow.basedir)],
        study_runs,
    )
except ValueError as error:
    raise WorkflowError(f"Bad config: beyond: {error}") from None

BEYOND_TABLES = {
    name: f"results/beyond/{name}.csv"
    for name in ["ranking", "errors", "grids", "choices", "coverage", "applications", "failures"]
}
BEYOND_STAMP = f"{BEYOND_CHUNKS}/stamps/{digest([list(BENCH.jobs), BENCH.summary])}.stamp"


def beyond_task(stage):
    def task(wildcards):
        path = f"{BEYOND_CHUNKS}/{stage}/{wildcards.series}/{wildcards.chunk}.parquet"
        if path not in BENCH.jobs:
            raise WorkflowError(f"{path} is not a chunk of this config and code")
        return BENCH.jobs[path]

    return task


rule beyond_selections:
    output:
        f"{BEYOND_CHUNKS}/selections/{{series}}/{{chunk}}.parquet",
    log:
        "logs/beyond_selections/{series}/{chunk}.log",
    params:
        task=beyond_task("selections"),
    script:
        "../scripts/beyond_selections.py"


rule beyond_intervals:
    output:
        f"{BEYOND_CHUNKS}/intervals/{{series}}/{{chunk}}.parquet",
    log:
        "logs/beyond_intervals/{series}/{chunk}.log",
    params:
        task=beyond_task("intervals"),
    script:
        "../scripts/beyond_intervals.py"


rule beyond_applications:
    output:
        f"{BEYOND_CHUNKS}/applications/{{series}}/{{chunk}}.parquet",
    log:
        "logs/beyond_applications/{series}/{chunk}.log",
    params:
        task=beyond_task("applications"),
    script:
        "../scripts/beyond_applications.py"


# Only the latest stamp is kept, so going back to old chunks makes the tables again.
rule beyond_stamp:
    output:
        touch(BEYOND_STAMP),
    localrule: True


rule beyond_tables:
    input:
        **{stage: BENCH.files(stage) for stage in BEYOND_STAGES},
        stamp=BEYOND_STAMP,
    output:
        **BEYOND_TABLES,
    log:
        "logs/beyond_tables.log",
    params:
        settings=BENCH.summary,
        code=fingerprint("tailcut.study.beyond.outputs"),
    script:
        "../scripts/beyond_tables.py"


rule beyond_report:
    input:
        **BEYOND_TABLES,
    output:
        report="results/beyond/report.md",
        figure=multiext("figures/beyond/summary", ".png", ".pdf"),
    log:
        "logs/beyond_report.log",
    localrule: True
    params:
        settings=BENCH.summary,
        code=fingerprint("tailcut.study.beyond.report", "tailcut.study.beyond.figure"),
    script:
        "../scripts/beyond_report.py"


rule beyond:
    input:
        rules.beyond_tables.input,
        rules.beyond_report.output,
    localrule: True


# The package ships a copy of this file, as data/anderson_darling.csv.
rule anderson_darling_table:
    output:
        "results/anderson_darling.csv",
    log:
        "logs/anderson_darling_table.log",
    params:
        code=fingerprint("tailcut.study.beyond.null_table"),
    script:
        "../scripts/anderson_darling_table.py"
