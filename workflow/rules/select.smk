rule select:
    """One method's thresholds and fits on a chunk of replicates, for the scenarios and grids of one batch."""
    input:
        samples=read_by("select", "samples"),
        earlier=read_by("select", "selections"),
    output:
        rows="results/chunks/select/{series}/{chunk}.parquet",
    log:
        "logs/select/{series}/{chunk}.log",
    priority: 1  # the longest jobs are here, so they should not start last
    params:
        task=task_of("select"),
    script:
        "../scripts/select_thresholds.py"
