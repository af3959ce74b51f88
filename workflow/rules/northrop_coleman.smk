# Northrop and Coleman (2014): size and power, the null distribution, and the River Nidd.

NORTHROP_COLEMAN = dict(config["northrop_coleman"])
for part, count in (("power", "runs"), ("null_distribution", "runs"), ("nidd", "simulations")):
    NORTHROP_COLEMAN[part] = {**NORTHROP_COLEMAN[part], count: study_runs(NORTHROP_COLEMAN[part][count])}


def northrop_coleman_design(wildcards):
    study = NORTHROP_COLEMAN[wildcards.study]
    return {name: value for name, value in study.items() if name not in ("runs", "chunk_size")}


def northrop_coleman_chunks(study):
    ranges = chunks(NORTHROP_COLEMAN[study]["runs"], NORTHROP_COLEMAN[study]["chunk_size"])
    return expand(rules.northrop_coleman_simulate.output, study=study, chunk=ranges)


rule northrop_coleman_simulate:
    output:
        "results/companions/northrop_coleman/chunks/{study}/{chunk}.parquet",
    log:
        "logs/northrop_coleman_simulate/{study}/{chunk}.log",
    wildcard_constraints:
        study="power|null_distribution",
    params:
        design=northrop_coleman_design,
        seed=config["seed"],
        code=fingerprint("tailcut.study.companions.northrop_coleman.simulate"),
    script:
        "../scripts/northrop_coleman_simulate.py"


rule northrop_coleman_outputs:
    input:
        power=northrop_coleman_chunks("power"),
        null_distribution=northrop_coleman_chunks("null_distribution"),
    output:
        results=expand(
            "results/companions/northrop_coleman/{name}",
            name=[
                "size_and_power.csv",
                "null_distribution.csv",
                "nidd_tests.csv",
                "nidd_fits.csv",
                "findings.csv",
                "figures.csv",
                "notes.md",
            ],
        ),
        pictures=expand(
            "figures/companions/northrop_coleman/figure_{i}.{kind}", i=range(1, 6), kind=["png", "pdf"]
        ),
    log:
        "logs/northrop_coleman_outputs.log",
    params:
        settings=NORTHROP_COLEMAN,
        seed=config["seed"],
        code=fingerprint(
            "tailcut.study.companions.northrop_coleman.outputs",
            "tailcut.plots.multiple_threshold",
            "tailcut.plots.fit",
            "tailcut.plots.style",
        ),
    script:
        "../scripts/northrop_coleman_outputs.py"


rule northrop_coleman:
    input:
        rules.northrop_coleman_outputs.input,
        rules.northrop_coleman_outputs.output,
    localrule: True
