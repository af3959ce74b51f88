rule bootstrap:
    """One algorithm's interval limits on a chunk of replicates."""
    input:
        samples=read_by("intervals", "samples"),
        selections=read_by("intervals", "selections"),
    output:
        rows="results/chunks/intervals/{series}/{chunk}.parquet",
    log:
        "logs/bootstrap/{series}/{chunk}.log",
    params:
        task=task_of("intervals"),
    script:
        "../scripts/bootstrap_intervals.py"
