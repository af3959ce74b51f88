# Northrop, Attalides and Jonathan (2017): priors, threshold strategies and, given the data, wave heights.

NORTHROP = {
    study: {**config["northrop"][study], "runs": study_runs(config["northrop"][study]["runs"])}
    for study in ("priors", "strategies")
}
NORTHROP_PATHS = {site: config["northrop"]["waves"].get(site) for site in ("north_sea", "gulf_of_mexico")}
NORTHROP_WAVES = {site: os.path.expanduser(path) for site, path in NORTHROP_PATHS.items() if path}
NORTHROP_TABLES = ["deciles.csv", "medians.csv", "weights.csv", "findings.csv", "figures.csv", "notes.md"]
NORTHROP_FIGURES = [3, 4, 5, 6, 9, 10, 11, 12]
if NORTHROP_WAVES:
    NORTHROP_TABLES += ["wave_weights.csv", "wave_predictions.csv"]
    NORTHROP_FIGURES += [1, 2, 7, 8, 13]
if "gulf_of_mexico" in NORTHROP_WAVES:
    NORTHROP_FIGURES += [14, 15]


def northrop_design(wildcards):
    return {
        name: value for name, value in NORTHROP[wildcards.study].items() if name not in ("runs", "chunk_size")
    }


def northrop_chunks(study):
    ranges = chunks(NORTHROP[study]["runs"], NORTHROP[study]["chunk_size"])
    return expand(rules.northrop_simulate.output, study=study, chunk=ranges)


def northrop_message():
    missing = " or ".join(f"northrop.waves.{site}" for site in NORTHROP_PATHS if site not in NORTHROP_WAVES)
    skipped = f" SKIPPING wave-height figures: the config gives no {missing} (see docs/northrop.md)."
    return f"Tables and figures of Northrop, Attalides and Jonathan (2017).{skipped * bool(missing)}"


rule northrop_simulate:
    output:
        "results/companions/northrop/chunks/{study}/{chunk}.parquet",
    log:
        "logs/northrop_simulate/{study}/{chunk}.log",
    wildcard_constraints:
        study="priors|strategies",
    params:
        design=northrop_design,
        seed=config["seed"],
        code=fingerprint("tailcut.study.companions.northrop.simulate"),
    script:
        "../scripts/northrop_simulate.py"


rule northrop_outputs:
    input:
        priors=northrop_chunks("priors"),
        strategies=northrop_chunks("strategies"),
        waves=list(NORTHROP_WAVES.values()),
    output:
        results=expand("results/companions/northrop/{name}", name=NORTHROP_TABLES),
        pictures=expand(
            "figures/companions/northrop/figure_{i}.{kind}", i=NORTHROP_FIGURES, kind=["png", "pdf"]
        ),
    log:
        "logs/northrop_outputs.log",
    params:
        settings={**NORTHROP, "waves": {"draws": config["northrop"]["waves"]["draws"]}},
        sites=list(NORTHROP_WAVES),
        seed=config["seed"],
        code=fingerprint(
            "tailcut.study.companions.northrop.outputs", "tailcut.plots.bayes", "tailcut.plots.style"
        ),
    message:
        northrop_message()
    script:
        "../scripts/northrop_outputs.py"


rule northrop:
    input:
        rules.northrop_outputs.input.priors,
        rules.northrop_outputs.input.strategies,
        rules.northrop_outputs.output,
    localrule: True
