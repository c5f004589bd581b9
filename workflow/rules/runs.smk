# Each run is a file of its own that Snakemake does not know, so a failed job deletes none of them.
rule runs:
    output:
        "results/batches/{name}.json",
    resources:
        runtime=lambda wildcards, attempt: attempt * plan.batches[wildcards.name].minutes_to_request,
        mem_mb=lambda wildcards, attempt: attempt * plan.batches[wildcards.name].megabytes_to_request,
    shell:
        "{PYTHON:q} {JOB} runs {WORK:q} {wildcards.name}"


rule indicators:
    input:
        lambda wildcards: receipts(plan.scorings[wildcards.name]),
    output:
        multiext("results/scores/{name}/", "runs.csv", "fronts.csv", "histories.csv"),
    shell:
        "{PYTHON:q} {JOB} indicators {WORK:q} {wildcards.name}"


rule collect:
    input:
        expand(rules.indicators.output, name=plan.scorings),
        lambda wildcards: announce(),
    output:
        f"{WORK}/runs.csv",
    localrule: True
    shell:
        "{PYTHON:q} {JOB} collect {WORK:q}"
