# Regenerates the published studies. docs/workflow.md describes the targets and the config.

from snakemake.utils import min_version

min_version("9.20")


configfile: Path(workflow.basedir, "config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/publish.smk"


# The main paper, whole. Snakemake takes its default target from this file only.
rule all:
    default_target: True
    input:
        target_inputs("paper"),
    localrule: True
