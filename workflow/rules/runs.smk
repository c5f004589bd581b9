# Each seed's run is also kept in results/runs/, which all studies share. Snakemake does not know
# those files, so a job that fails or is killed loses none of them. The priority has the experiments
# of config/paper.yaml done one after another.
rule runs:
    """Run one algorithm on one problem with M objectives and D variables, once for each seed."""
    input:
        if_outdated("runs"),
    output:
        f"{RESULTS}/fronts/{CELL}.npz",
        record=f"{RESULTS}/fronts/{CELL}.json",
    log:
        f"{RESULTS}/logs/runs/{CELL}.log",
    group:
        group_of_runs
    priority: lambda wildcards: graph.priority(CELL.format(**wildcards))
    resources:
        runtime=lambda wildcards, attempt: attempt * minutes_to_request(task_of(wildcards)),
        mem_mb=lambda wildcards, attempt: attempt * megabytes_to_request(task_of(wildcards)),
    params:
        job=JOB,
        cell=CELL,
    shell:
        "{params.job:q} runs {params.cell:q} 2> {log:q}"


rule indicators:
    """Compute IGD, HV, IGD+ and the front's digest for each run of one experiment."""
    input:
        fronts=made_by("runs", "indicators"),
        archive=archived("indicators"),
        outdated=if_outdated("indicators"),
    output:
        multiext(f"{RESULTS}/scores/{{experiment}}/", "runs.csv", "fronts.csv", "histories.csv"),
        record=f"{RESULTS}/checksums/indicators/{{experiment}}.json",
    log:
        f"{RESULTS}/logs/indicators/{{experiment}}.log",
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} indicators {wildcards.experiment:q} 2> {log:q}"


rule collect:
    """List all runs of the study, with their scores."""
    input:
        scores=made_by("indicators", "collect"),
        outdated=if_outdated("collect"),
    output:
        f"{RESULTS}/runs.csv",
    log:
        f"{RESULTS}/logs/collect.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} collect 2> {log:q}"


require_own_paths(rules.collect.output[0], f"{RESULTS}/runs.csv")
