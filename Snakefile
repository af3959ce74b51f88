# Regenerates the published studies. docs/workflow.md describes the targets and the config.

from snakemake.utils import min_version

min_version("9.20")


configfile: Path(workflow.basedir, "config.yaml")


for draft in sorted(Path(workflow.basedir, "workflow/drafts").glob("*.yaml")):

    configfile: draft


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/intervals.smk"
include: "workflow/rules/summarise.smk"


for part in "tables figures compare northrop_coleman northrop minkah top_k companions beyond".split():
    if Path(workflow.basedir, f"workflow/rules/{part}.smk").exists():

        include: f"workflow/rules/{part}.smk"


rule all:
    default_target: True
    """The main paper, whole."""
    input:
        rules.paper.input,
    localrule: True
