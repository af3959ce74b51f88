# The main paper's tables. Those that need the same batches share a job.

from tailcut.study.paper.tables import CORRECTED_TABLES, TABLES

TABLE_BATCHES = {name: tuple(found) for name, table in TABLES.items() if (found := batches_with(table.runs))}
ALGORITHM_2 = (config["algorithms"] or {}).get("alg2") or {}
PAPER_RUN = {
    "stream": config["stream"],
    "seed": config["seed"],
    "bootstraps": " x ".join(str(ALGORITHM_2.get(key, 200)) for key in ("n_resamples", "n_simulations")),
}


def table_files(names):
    return [f"results/tables/table_{name}.{suffix}" for name in names for suffix in ("csv", "md", "tex")]


def reported_tables(names):
    """The tables' files, with the CSV of each marked for `snakemake --report`."""
    files = []
    for name in names:
        csv, *others = table_files([name])
        category = "Published beside corrected" if name in CORRECTED_TABLES else "Tables"
        labels = {"table": name, "title": TABLES[name].title if name in TABLES else "The models of Cases 1-4"}
        files += [report(csv, category=category, caption="../report/table.rst", labels=labels), *others]
    return files


def made_here(name):
    """An ignored file that a job without inputs also writes. On a fresh clone its committed outputs would
    otherwise count as up to date."""
    return f"results/chunks/made/{name}"


rule table_1:
    output:
        tables=reported_tables(["1"]),
        made=touch(made_here("table_1")),
    log:
        "logs/tables/1.log",
    localrule: True
    params:
        code=fingerprint("tailcut.study.paper.specifications", "tailcut.study.writers"),
    script:
        "../scripts/paper_table_1.py"


for table_batches in dict.fromkeys(TABLE_BATCHES.values()):
    table_names = [name for name, batches in TABLE_BATCHES.items() if batches == table_batches]

    rule:
        name:
            f"tables_of_{'_and_'.join(table_batches)}"
        input:
            summaries=summaries(*table_batches),
            timed=selections(*table_batches) if any(TABLES[name].is_timed for name in table_names) else [],
        output:
            reported_tables(table_names),
        log:
            f"logs/tables/{table_names[0]}.log",
        localrule: True
        params:
            names=table_names,
            run=PAPER_RUN,
            code=fingerprint("tailcut.study.paper.tabulate"),
        script:
            "../scripts/paper_tables.py"
