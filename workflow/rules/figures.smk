rule figure:
    """Draw one figure as PNG and PDF, with its data as CSV."""
    input:
        scores=made_by("indicators", "figure"),
        marks=made_by("wilcoxon", "figure"),  # for the plot of ranks
        times=archived("figure"),  # for Figure 11
        outdated=if_outdated("figure"),
    output:
        reported("Figures", f"{OUTPUT}figures/{{figure}}", [".png", ".pdf", ".csv"]),
    log:
        f"{RESULTS}/logs/figure/{{figure}}.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} figure {wildcards.figure:q} 2> {log:q}"


if plan.is_campaign:

    rule own_times:
        """Draw Figure 11 with this machine's times. The committed one shows the archive's."""
        input:
            scores=made_by("indicators", "own_times"),
            outdated=if_outdated("own_times"),
        output:
            multiext(f"{RESULTS}/own_times/figure11", ".png", ".pdf", ".csv"),
        log:
            f"{RESULTS}/logs/own_times.log",
        localrule: True
        priority: FIRST
        params:
            job=JOB,
        shell:
            "{params.job:q} own_times 2> {log:q}"


rule figures:
    """All figures of the study."""
    input:
        graph.final_outputs("figures"),
