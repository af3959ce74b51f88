# The four companion studies, and the report on what holds.

COMPANIONS = {
    key: list(getattr(rules, key).input)
    for key in ("northrop_coleman", "northrop", "minkah", "top_k")
    if workflow.is_rule(key)
}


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
        reduced_to=study_runs(10**9) if study_runs(10**9) < 10**9 else None,
        code=fingerprint("tailcut.study.companions.report"),
    script:
        "../scripts/companions_report.py"


rule companions:
    input:
        list(COMPANIONS.values()),
        rules.companions_report.output,
    localrule: True
