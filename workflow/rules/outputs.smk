rule tests:
    input:
        rules.collect.output,
    output:
        f"{WORK}/statistics.json",
    localrule: True
    shell:
        "{PYTHON:q} {JOB} tests {WORK:q}"


rule tables:
    input:
        rules.tests.output,
    output:
        plan.stamp("tables"),
        reported("tables"),
    localrule: True
    shell:
        "{PYTHON:q} {JOB} tables {WORK:q}"


rule figures:
    input:
        rules.collect.output,
    output:
        plan.stamp("figures"),
        reported("figures"),
    localrule: True
    shell:
        "{PYTHON:q} {JOB} figures {WORK:q}"


rule paper_check:
    input:
        rules.collect.output,
    output:
        plan.stamp("paper_check"),
        reported("paper_check"),
    localrule: True
    shell:
        "{PYTHON:q} {JOB} paper_check {WORK:q}"
