# Minkah and de Wet: constant against covariate-dependent thresholds.

MINKAH = config["minkah"]
MINKAH_RESULTS = "results/companions/minkah"
MINKAH_RUNS = study_runs(MINKAH["runs"])
MINKAH_CHUNK = f"{MINKAH_RESULTS}/chunks/{{law}}_{{n}}/{{chunk}}.parquet"
MINKAH_CELLS = [
    {
        "law": law,
        "n": n,
        "files": expand(MINKAH_CHUNK, law=law, n=n, chunk=chunks(MINKAH_RUNS, MINKAH["chunk_size"])),
    }
    for law in MINKAH["laws"]
    for n in MINKAH["sizes"]
]
# The paper's figure for each law and n. Any other is named by its law and n.
MINKAH_NUMBERS = {
    (law, n): first + place
    for law, first in {"pareto": 2, "burr": 7, "frechet": 10}.items()
    for place, n in enumerate([1000, 2000, 5000])
}
MINKAH_STEMS = {
    "figure_{}".format(MINKAH_NUMBERS.get((law, n), f"{law}_{n}")): [law, n]
    for law in MINKAH["laws"]
    for n in MINKAH["sizes"]
}


def minkah_figure_files(stems):
    return expand("figures/companions/minkah/{stem}.{suffix}", stem=stems, suffix=["png", "pdf"])


rule minkah_simulate:
    output:
        MINKAH_CHUNK,
    log:
        "logs/minkah_simulate/{law}_{n}/{chunk}.log",
    wildcard_constraints:
        law="[a-z]+",
        n=r"\d+",
    params:
        settings={name: MINKAH[name] for name in ["burr_lambda", "percents", "curves"]},
        seed=config["seed"],
        code=fingerprint("tailcut.study.companions.minkah.simulate"),
    script:
        "../scripts/minkah_simulate.py"


rule minkah_summarise:
    input:
        [file for cell in MINKAH_CELLS for file in cell["files"]],
    output:
        f"{MINKAH_RESULTS}/summary.csv",
    log:
        "logs/minkah_summarise.log",
    params:
        cells=MINKAH_CELLS,
        runs=MINKAH_RUNS,
        points=MINKAH["points"],
        code=fingerprint("tailcut.study.companions.minkah.summary"),
    script:
        "../scripts/minkah_summarise.py"


rule minkah_figures:
    input:
        rules.minkah_summarise.output,
    output:
        minkah_figure_files(list(MINKAH_STEMS)),
    log:
        "logs/minkah_figures.log",
    params:
        stems=MINKAH_STEMS,
        curves=list(MINKAH["curves"]),
        code=fingerprint("tailcut.study.companions.minkah.outputs", "tailcut.plots.covariates"),
    script:
        "../scripts/minkah_figures.py"


rule minkah_applications:
    output:
        table=multiext(f"{MINKAH_RESULTS}/table_1", ".csv", ".md", ".tex"),
        fits=f"{MINKAH_RESULTS}/application_fits.csv",
        paths=f"{MINKAH_RESULTS}/application_paths.csv",
        figures=minkah_figure_files(
            ["figure_1", *expand("figure_{number}_{data}", number=[5, 6], data=["condroz", "aids"])]
        ),
    log:
        "logs/minkah_applications.log",
    params:
        settings={**MINKAH["applications"], "percents": MINKAH["percents"]},
        code=fingerprint("tailcut.study.companions.minkah.outputs", "tailcut.plots.covariates"),
    script:
        "../scripts/minkah_applications.py"


rule minkah_findings:
    input:
        summary=rules.minkah_summarise.output[0],
        fits=rules.minkah_applications.output.fits,
        paths=rules.minkah_applications.output.paths,
    output:
        findings=f"{MINKAH_RESULTS}/findings.csv",
        captions=f"{MINKAH_RESULTS}/figures.csv",
        notes=f"{MINKAH_RESULTS}/notes.md",
    log:
        "logs/minkah_findings.log",
    localrule: True
    params:
        settings=MINKAH,
        stems=MINKAH_STEMS,
        code=fingerprint("tailcut.study.companions.minkah.outputs"),
    script:
        "../scripts/minkah_findings.py"


rule minkah:
    input:
        rules.minkah_summarise.input,
        rules.minkah_summarise.output,
        rules.minkah_figures.output,
        rules.minkah_applications.output,
        rules.minkah_findings.output,
    localrule: True
