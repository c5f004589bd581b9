rule tests:
    input:
        rules.collect.output,
    output:
        str(plan.work / "statistics.json"),
    localrule: True
    shell:
        "{JOB} tests {plan.work:q}"


rule tables:
    input:
        rules.tests.output,
    output:
        plan.stamp("tables"),
        plan.outputs("tables"),
    localrule: True
    shell:
        "{JOB} tables {plan.work:q}"


rule figures:
    input:
        rules.collect.output,
    output:
        plan.stamp("figures"),
        plan.outputs("figures"),
    localrule: True
    shell:
        "{JOB} figures {plan.work:q}"


rule paper_check:
    input:
        rules.collect.output,
    output:
        plan.stamp("paper_check"),
        plan.outputs("paper_check"),
    localrule: True
    shell:
        "{JOB} paper_check {plan.work:q}"
