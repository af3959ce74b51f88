rule simulate:
    """A chunk of the replicates of some cells."""
    output:
        chunk=CHUNK,
    log:
        "logs/simulate/{name}-{key}/{replicates}.log",
    priority: lambda wildcards: replicates_in(simulation(wildcards))
    params:
        task=lambda wildcards: simulation(wildcards).task,
    script:
        "../scripts/simulate.py"
