rule summarise:
    """An output's summaries, tables, figures or report, from chunks and from other outputs."""
    input:
        lambda wildcards: summary(wildcards).inputs,
    output:
        folder=report(
            directory(FOLDER),
            patterns=[f"results/{{file}}.{suffix}" for suffix in ("csv", "md")] + ["figures/{file}.png"],
            caption="../report/file.rst",
            category="{name}",
            labels={"file": "{file}"},
        ),
    log:
        "logs/summarise/{name}-{key}.log",
    localrule: True
    params:
        task=lambda wildcards: summary(wildcards).task,
    script:
        "../scripts/summarise.py"
