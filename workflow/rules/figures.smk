# The main paper's figures, and its analysis of the River Nidd.

from tailcut.study.paper.captions import FIGURE_CAPTIONS

# Section 7 starts from EQD's choice on the widest grid.
HAS_SECTION_7 = bool(batches_with([("nidd", "0(1)93", "eqd")]))
SEEDING = {"stream": config["stream"], "seed": config["seed"]}
PLOT_MODULES = ("tailcut.plots.fit", "tailcut.plots.thresholds", "tailcut.plots.style")


def figure_files(names):
    return [f"figures/figure_{name}.{suffix}" for name in names for suffix in ("png", "pdf")]


def reported_figures(names):
    """The figures' files, with the PNG of each marked for `snakemake --report`."""
    files = []
    for name in names:
        png, pdf = figure_files([name])
        labels = {"figure": name, "title": FIGURE_CAPTIONS[name]}
        files += [report(png, category="Figures", caption="../report/figure.rst", labels=labels), pdf]
    return files


rule figures:
    """Figures 1 and S.1-S.8."""
    output:
        figures=reported_figures(name for name in FIGURE_CAPTIONS if name != "2"),
        made=touch(made_here("figures")),
    log:
        "logs/figures.log",
    params:
        settings=SEEDING,
        code=fingerprint("tailcut.study.paper.figures", "tailcut.plots.multiple_threshold", *PLOT_MODULES),
    script:
        "../scripts/paper_figures.py"


rule nidd_analysis:
    """Figure 2, and the numbers of Section 7."""
    input:
        rows=selections(*TABLE_BATCHES.get("7", ["nidd"])),
    output:
        figure=reported_figures(["2"]),
        numbers="results/chunks/section_7.csv",
    log:
        "logs/nidd_analysis.log",
    params:
        settings={**SEEDING, "as_published": config["as_published"], "n_resamples": max(2, study_runs(200))},
        code=fingerprint("tailcut.study.paper.nidd", *PLOT_MODULES),
    script:
        "../scripts/paper_nidd.py"
