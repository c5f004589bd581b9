# `snakemake --cores all` runs the paper's study. config/README.md lists the options.


include: "workflow/Snakefile"


rule everything:
    default_target: True
    input:
        rules.all.input,
