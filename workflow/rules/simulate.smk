rule simulate:
    """A block of a scenario's samples, with the place in the stream at which each ends."""
    output:
        samples="results/chunks/samples/{series}/{chunk}.parquet",
    log:
        "logs/simulate/{series}/{chunk}.log",
    params:
        task=task_of("samples"),
    script:
        "../scripts/simulate.py"
