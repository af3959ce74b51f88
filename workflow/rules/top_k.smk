# The top-k rule: its example, the spread of its choice, and the false alarms of RS/P.

TOP_K = config["top_k"]
TOP_K_CHUNKS = chunks(study_runs(TOP_K["runs"]), TOP_K["chunk_size"])


rule top_k_simulate:
    output:
        choices="results/companions/top_k/chunks/choices/{chunk}.parquet",
        independent="results/companions/top_k/chunks/independent/{chunk}.parquet",
    log:
        "logs/top_k_simulate/{chunk}.log",
    params:
        sizes=TOP_K["sizes"],
        options={"seed": config["seed"], "n_permutations": TOP_K["n_permutations"], "alpha": TOP_K["alpha"]},
        code=fingerprint("tailcut.study.companions.top_k.simulate"),
    script:
        "../scripts/top_k_simulate.py"


rule top_k_outputs:
    input:
        choices=expand(rules.top_k_simulate.output.choices, chunk=TOP_K_CHUNKS),
        independent=expand(rules.top_k_simulate.output.independent, chunk=TOP_K_CHUNKS),
    output:
        results=expand(
            "results/companions/top_k/{name}",
            name=[
                "example.csv",
                "spread.csv",
                "false_alarms.csv",
                "findings.csv",
                "figures.csv",
                "notes.md",
            ],
        ),
        pictures=expand(
            "figures/companions/top_k/{stem}.{kind}",
            stem=["figure_1", "figure_2", "figure_3", "figure_4", "spread"],
            kind=["png", "pdf"],
        ),
    log:
        "logs/top_k_outputs.log",
    params:
        settings=TOP_K,
        runs=study_runs(TOP_K["runs"]),
        seed=config["seed"],
        code=fingerprint(
            "tailcut.study.companions.top_k.outputs", "tailcut.plots.top_k", "tailcut.plots.style"
        ),
    script:
        "../scripts/top_k_outputs.py"


rule top_k:
    input:
        rules.top_k_outputs.input,
        rules.top_k_outputs.output,
    localrule: True
