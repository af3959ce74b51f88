# The four companion studies, and the report on what holds.

COMPANIONS = {
    key: list(getattr(rules, key).input) for key in ("northrop_coleman", "northrop", "minkah", "top_k")
}
# A small run caps every study at the same number of replicates.
COMPANIONS_CAP = study_runs(float("inf"))


rule companions_report:
    input:
        **{
            key: [path for path in paths if path.endswith((".csv", ".md", ".png"))]
            for key, paths in COMPANIONS.items()
        },
    output:
        report("results/companions/REPORT.md", category="Companion papers"),
    log:
        "logs/companions_report.log",
    localrule: True
    params:
        reduced_to=COMPANIONS_CAP if isinstance(COMPANIONS_CAP, int) else None,
        code=fingerprint("tailcut.study.companions.report"),
    script:
        "../scripts/companions_report.py"


rule companions:
    input:
        list(COMPANIONS.values()),
        rules.companions_report.output,
    localrule: True
