# snakemake --cores all --configfile examples/variant.yaml
# Then examples/manuscript.tex takes in the tables and plots.
name: variant
custom_algorithms:
  Near: examples/variant.py:NearElites
  Near, no centre: # an ablation
    source: examples/variant.py:NearElites
    parameters: { centre_line: false }
algorithms: [LSMOF, LSMOEA-DVS, "Near, no centre", Near]
compare_with: Near # the last column, which the marks refer to
sweep:
  Near: { spread: [0.03, 0.1, 1.0] }

problems: [LSMOP1, LSMOP9]
objectives: [2, 3]
dimensions: [500]
seeds: 10
evaluations: 20000
strict_budget: true

tables: [6, 9] # IGD and HV on LSMOP
indicators: [igd, hv]
correction: holm
plot_rows: [[LSMOP1, 2, 500], [LSMOP9, 3, 500]]
