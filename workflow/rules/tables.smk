rule wilcoxon:
    """Compute one table's means and deviations, and test each column against the last."""
    input:
        scores=made_by("indicators", "wilcoxon"),
        outdated=if_outdated("wilcoxon"),
    output:
        f"{RESULTS}/marks/{{table}}.csv",
    log:
        f"{RESULTS}/logs/wilcoxon/{{table}}.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} wilcoxon {wildcards.table:q} 2> {log:q}"


rule table:
    """Lay out one table as Markdown, CSV, a LaTeX page and a LaTeX body for \\input."""
    input:
        marks=made_by("wilcoxon", "table"),
        outdated=if_outdated("table"),
    output:
        reported("Tables", f"{OUTPUT}tables/{{table}}", [".md", ".csv", ".tex", "-body.tex"]),
    log:
        f"{RESULTS}/logs/table/{{table}}.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} table {wildcards.table:q} 2> {log:q}"


rule tests:
    """List the rank-sum tests of all tables, with their p-values and effect sizes."""
    input:
        marks=made_by("wilcoxon", "tests"),
        outdated=if_outdated("tests"),
    output:
        reported("Tables", f"{RESULTS}/tables/tests", [".csv"]),
    log:
        f"{RESULTS}/logs/tests.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} tests 2> {log:q}"


rule friedman:
    """Rank the algorithms over all rows, with Friedman's test and its post-hoc comparisons."""
    input:
        marks=made_by("wilcoxon", "friedman"),
        outdated=if_outdated("friedman"),
    output:
        reported("Tables", f"{RESULTS}/tables/friedman", [".md", ".csv", ".tex", "-body.tex"]),
        reported("Tables", f"{RESULTS}/tables/posthoc", [".csv"]),
    log:
        f"{RESULTS}/logs/friedman.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} friedman 2> {log:q}"


rule ranking:
    """Do the work of `tests` and `friedman` for one of the user's own experiments."""
    input:
        marks=made_by("wilcoxon", "ranking"),
        outdated=if_outdated("ranking"),
    output:
        reported(
            "Tables", f"{RESULTS}/tables/{{own}}_friedman", [".md", ".csv", ".tex", "-body.tex"]
        ),
        reported("Tables", f"{RESULTS}/tables/{{own}}", ["_posthoc.csv", "_tests.csv"]),
    log:
        f"{RESULTS}/logs/ranking/{{own}}.log",
    localrule: True
    priority: FIRST
    params:
        job=JOB,
    shell:
        "{params.job:q} ranking {wildcards.own:q} 2> {log:q}"


rule tables:
    """All tables of the study."""
    input:
        graph.final_outputs("tables"),
