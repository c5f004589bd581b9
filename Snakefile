# `snakemake --cores all` runs the paper's study, which config/paper.yaml states.
# The rules are in workflow/rules/, and config/README.md lists the options.


include: "workflow/Snakefile"


rule everything:
    """The same as `all`."""
    default_target: True
    input:
        rules.all.input,
