rule side_studies:
    """Compute afresh the runs that the report takes from archive/questions/, and compare them."""
    input:
        fronts=side_runs,
        archive=archived("side_studies"),
        outdated=if_outdated("side_studies"),
    output:
        f"{RESULTS}/side_studies.csv",
    log:
        f"{RESULTS}/logs/side_studies.log",
    params:
        job=JOB,
    localrule: True
    shell:
        "{params.job:q} side_studies 2> {log:q}"
