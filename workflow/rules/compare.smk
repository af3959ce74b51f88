# How our tables compare with the published ones, and the two targets of the main paper.

from tailcut.study.design import Design
from tailcut.study.paper.published import data_digest
from tailcut.study.paper.tables import HEADLINE, PAPER_TABLES

COMPARED = [name for name in TABLE_BATCHES if name in PAPER_TABLES]
HEADLINE_TABLES = [name for name in HEADLINE if name in COMPARED]
HEADLINE_BATCHES = sorted({batch for name in HEADLINE_TABLES for batch in TABLE_BATCHES[name]})
NIDD_SCORES = ["results/nidd_northrop_scores.csv"] if "7" in COMPARED else []
SECTION_7 = [rules.nidd_analysis.output.numbers] if HAS_SECTION_7 else []


rule paper:
    """The whole paper."""
    input:
        row_files(),
        "results/summary.csv",
        "results/manifest.json",
        table_files(["1", *TABLE_BATCHES]),
        figure_files(name for name in FIGURE_CAPTIONS if name != "2" or HAS_SECTION_7),
        SECTION_7,
        made_here("table_1"),
        made_here("figures"),
        ["results/comparison.csv", "results/REPORT.md"] if COMPARED else [],
    localrule: True


rule headline:
    """Tables 2, 3 and 7, and how their cells compare.

    It has no output of its own, so that it prints every time. It puts its rows into comparison.csv and
    sizes.csv, and leaves their other rows alone: as its outputs, they would be deleted first.
    """
    input:
        rows=row_files(*HEADLINE_BATCHES),
        summaries=summaries(*HEADLINE_BATCHES),
        tables=table_files(HEADLINE_TABLES),
        scores=NIDD_SCORES,
    log:
        "logs/headline.log",
    localrule: True
    params:
        names=HEADLINE_TABLES,
        run=PAPER_RUN,
    script:
        "../scripts/paper_headline.py"


rule nidd_scores:
    """How far each candidate's score lies below the best, for Table 7's Northrop column."""
    input:
        rows=selections(*TABLE_BATCHES.get("7", ["nidd"])),
    output:
        scores="results/nidd_northrop_scores.csv",
    log:
        "logs/nidd_scores.log",
    params:
        settings=Design(config).settings("northrop", "nidd"),
        seeding=SEEDING,
        code=fingerprint("tailcut.study.paper.nidd_scores", "tailcut.selectors.northrop"),
    script:
        "../scripts/paper_nidd_scores.py"


rule compare:
    """Each published cell beside ours."""
    input:
        summaries=summaries(),
        scores=NIDD_SCORES,
    output:
        comparison=report("results/comparison.csv", category="Verdict", caption="../report/comparison.rst"),
        sizes="results/sizes.csv",
    log:
        "logs/compare.log",
    localrule: True
    params:
        names=COMPARED,
        run=PAPER_RUN,
        code=fingerprint("tailcut.study.paper.comparison"),
        data=data_digest(),
    script:
        "../scripts/paper_compare.py"


rule paper_report:
    """REPORT.md, with the claims and the numbers of the running text."""
    input:
        comparison=rules.compare.output,
        tables=table_files(TABLE_BATCHES),
        rows=[*selections(), *intervals()],
        section_7=SECTION_7,
    output:
        page=report("results/REPORT.md", category="Verdict", caption="../report/verdict.rst"),
        claims=report("results/claims.csv", category="Verdict", caption="../report/claims.rst"),
        running_text=report(
            "results/running_text.csv", category="Verdict", caption="../report/running_text.rst"
        ),
        png=report("figures/differences.png", category="Verdict", caption="../report/differences.rst"),
        pdf="figures/differences.pdf",
    log:
        "logs/paper_report.log",
    localrule: True
    params:
        code=fingerprint("tailcut.study.paper.report", "tailcut.plots.style"),
        data=data_digest(),
    script:
        "../scripts/paper_report.py"
