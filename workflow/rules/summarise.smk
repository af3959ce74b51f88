rule stamp:
    output:
        touch("results/chunks/stamps/{name}.stamp"),
    localrule: True


rule summarise_selections:
    """A batch's rows in one file, and its measures with their Monte Carlo standard errors."""
    input:
        chunks=batch_chunks,
        stamp=batch_stamp,
    output:
        rows="results/selections/{batch}.parquet",
        summary="results/summaries/{batch}.csv",
    log:
        "logs/summarise/{batch}.log",
    wildcard_constraints:
        batch=one_of(planned((), "selections")),
    localrule: True
    params:
        task=batch_task,
    script:
        "../scripts/summarise.py"


use rule summarise_selections as summarise_intervals with:
    output:
        rows="results/intervals/{batch}.parquet",
        summary="results/summaries/{batch}.csv",
    wildcard_constraints:
        batch=one_of(planned((), "intervals")),
    localrule: True


rule summary:
    """All that the config asked for in one long table, and the record of what made it."""
    input:
        rows=row_files(),
        summaries=summaries(),
        stamp=stamp(),
    output:
        summary="results/summary.csv",
        manifest="results/manifest.json",
    log:
        "logs/summary.log",
    localrule: True
    params:
        settings=config,
        code=STUDY.code,
    script:
        "../scripts/summary.py"
