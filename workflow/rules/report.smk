rule paper_check:
    """Compare our means, marks and +/-/= counts with the published ones, and write the report."""
    input:
        marks=made_by("wilcoxon", "paper_check"),
        scores=made_by("indicators", "paper_check"),
        side_studies=archived("paper_check"),
        published=[path.as_posix() for path in sorted(PUBLISHED.glob("*.csv"))],
        outdated=if_outdated("paper_check"),
    output:
        reported("Paper check", f"{OUTPUT}paper_check/", report_files(plan.is_campaign)),
    log:
        f"{RESULTS}/logs/paper_check.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} paper_check 2> {log:q}"


# Without this, Snakemake would take such a file for up to date, as no rule makes it.
rule other_study:
    """Refuse a target that this configuration does not make."""
    input:
        refuse_target,
    output:
        "{path}",
    log:
        f"{RESULTS}/logs/other_study/{{path}}.log",
    wildcard_constraints:
        path=outputs_of_other_studies(),
