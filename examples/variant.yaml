# snakemake --cores all --configfile examples/variant.yaml
# Then examples/manuscript.tex takes in the tables and plots.
name: variant
custom_algorithms:
  Near: examples/variant.py:NearElites
  Near, no centre:
    source: examples/variant.py:NearElites
    parameters: { centre_line: false }

problems: [LSMOP1, LSMOP9]
objectives: [2, 3]
dimensions: [500]
seeds: 10
population_size: { 2: 100, 3: 105 }
evaluations_per_variable: 40
strict_budget: true
correction: holm

# The marks of an experiment refer to its last algorithm.
experiments:
  main:
    subject: of Near and three rivals
    algorithms: [FDV-swarm, LSMOF, LSMOEA-DVS, Near]
    plot_rows: &drawn [[LSMOP1, 2, 500], [LSMOP9, 3, 500]]
  ablation:
    subject: of Near without the lines from the centre
    algorithms: ["Near, no centre", Near]
    plots: []
  tuning:
    subject: of Near with other spreads
    algorithms: [Near]
    sweep: { Near: { spread: [0.03, 1.0] } }
    rows: *drawn
    plots: []
