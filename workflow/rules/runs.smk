# Each run is a file of its own that Snakemake does not know, so a failed job deletes none of them.
rule runs:
    output:
        "results/batches/{name}.json",
    resources:
        runtime=lambda wildcards, attempt: attempt * plan.batches[wildcards.name].minutes_to_request,
        mem_mb=lambda wildcards, attempt: attempt * plan.batches[wildcards.name].megabytes_to_request,
    shell:
        "{JOB} runs {plan.work:q} {wildcards.name}"


rule indicators:
    input:
        lambda wildcards: [str(receipt(name)) for name in plan.scorings[wildcards.name]],
    output:
        multiext("results/scores/{name}/", "runs.csv", "fronts.csv", "histories.csv"),
    shell:
        "{JOB} indicators {plan.work:q} {wildcards.name}"


rule collect:
    input:
        expand(rules.indicators.output, name=plan.scorings),
    output:
        str(plan.work / "runs.csv"),
    localrule: True
    shell:
        "{JOB} collect {plan.work:q}"
