# snakemake --cores all --configfile examples/smoothing.yaml
name: smoothing
custom_problems:
  Smoothing: examples/smoothing.py:problem
custom_algorithms:
  DVS with 20 elites: { source: LSMOEA-DVS, parameters: { mu: 20 } }
problems: [Smoothing]
algorithms: [NSGA-II, DVS with 20 elites, LSMOEA-DVS]
tables: [] # Custom problems get tables of their own.
evaluations: 20000
seeds: 5
