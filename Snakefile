# Regenerates the published studies. docs/workflow.md describes the targets and the config.

from snakemake.utils import min_version

min_version("9.20")


configfile: Path(workflow.basedir, "config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/intervals.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/northrop_coleman.smk"
include: "workflow/rules/northrop.smk"
include: "workflow/rules/minkah.smk"
include: "workflow/rules/top_k.smk"
include: "workflow/rules/companions.smk"
include: "workflow/rules/beyond.smk"


# The main paper, whole. Snakemake takes its default target from this file only.
rule all:
    default_target: True
    input:
        rules.paper.input,
    localrule: True
