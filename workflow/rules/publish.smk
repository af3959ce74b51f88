rule publish:
    """Bring a named target's files into line with the store. They are not outputs, so none is deleted first."""
    input:
        lambda wildcards: publication_inputs(wildcards.target, RECEIPT.format(**wildcards)),
    output:
        temp(touch(RECEIPT)),
    log:
        "logs/publish/{target}.log",
    localrule: True
    resources:
        publishers=1,
    params:
        task=lambda wildcards: PLAN.publication(wildcards.target).task,
    script:
        "../scripts/publish.py"


use rule publish as publish_file with:
    input:
        lambda wildcards: publication_inputs(wildcards.target, wildcards.target),
    output:
        "{target}",
    wildcard_constraints:
        target=one_of(PLAN.files),
    localrule: True


for target_name in PLAN.targets:

    rule:
        name:
            target_name
        input:
            target_inputs(target_name),
        localrule: True
