# What the manual of release 1.0.0 offers, and the paths of its modules.
modules: algorithms algorithms.base algorithms.dvs algorithms.fdv algorithms.lmocso algorithms.lmoea_ds
  algorithms.lsmof algorithms.nsga2 algorithms.wof arrays cli cli.archives cli.results cli.running
  drawing errors files indicators inputs jobs kernels kernels.angles kernels.bitonic kernels.dominance
  kernels.dtlz kernels.evaluator kernels.jit kernels.kmeans kernels.lanes kernels.lines kernels.lsmop
  kernels.maths kernels.random kernels.shapes kernels.swarm kernels.variation kernels.weights
  kernels.wfg lattice operators operators.clustering operators.lines operators.selection operators.variation
  optimize paper paper.claims paper.comparison paper.curves paper.figures paper.layout paper.outputs
  paper.pictures paper.plan paper.published paper.questions paper.report paper.verdicts population
  problems problems.base problems.benchmark problems.dtlz problems.foreign problems.fronts problems.lsmop
  problems.wfg random result run sheets sources study study.archive study.batches study.config
  study.loading study.markup study.model study.records study.statistics study.stopwatch study.store
  study.tables
names: DVS FDV LMOCSO LMOEADS LSMOF NSGA2 WOF Algorithm Checkpoint InputError Population Problem
  Result Run Snapshot get_algorithm get_problem hv igd minimize operators
signatures:
  DVS: (*, population_size=100, mu=10, samples=30, elites='clustered', centre_line=True, diversity=True,
    out_of_bounds='clip', mating_pool='first-front', dominance_filter=True, adaptation='rare',
    final_cut=True, kmeans='compiled')
  FDV: (*, population_size=100, rate=0.8, acceleration=0.4)
  LMOCSO: (*, population_size=100, normalise=False)
  LMOEADS: (*, population_size=100, clusters=10, samples=30, kmeans='compiled')
  LSMOF: (*, population_size=100, references=10, weight_vectors=30, first_phase=0.6)
  NSGA2: (*, population_size=100)
  WOF: (*, population_size=100, block_evaluations=1000, search_evaluations=500, first_phase=0.5,
    weight_search='platemo')
  Algorithm: (*_, **parameters)
  Problem: (function, lower, upper, *, n_var=None, n_obj=None, vectorized=True, deterministic=False,
    pareto_front=None, name=None)
  Snapshot: (evaluations, F)
  get_algorithm: (name, /, **parameters)
  get_problem: (name, n_obj=2, n_var=500)
  hv: (F, front)
  igd: (F, front)
  minimize: (problem, algorithm='LSMOEA-DVS', *, evaluations, seed=None, strict_budget=False,
    callback=None, progress=False)
  operators.non_dominated: (population)
  operators.survive: (population, count)
  operators.tournament: (run, ranked, count)
  operators.genetic: (run, parents)
  operators.mutate: (run, members, in_place=False)
  operators.Ranked: (members, ranks, crowding)
  Problem.evaluate: (self, X)
  Problem.pareto_front: (self)
  Result.non_dominated: (self)
  Result.save: (self, path)
  Result.load: (path)
  Result.plot: (self, path=None, *, front=None)
  Algorithm.search: (self, run)
  Algorithm.finish: (self, population)
  Run.initial_population: (self, size)
  Run.evaluate: (self, members)
  Run.adopt: (self, X)
  Run.sample: (self, count)
  Population.without_failures: (self)
members:
  Problem: n_obj n_var lower upper name evaluate pareto_front
  Result: X F evaluations history algorithm problem seed digest non_dominated save load plot
  Snapshot: evaluations F
  Checkpoint: generation evaluations budget X F
  Algorithm: search finish
  Run: n_var n_obj lower upper budget evaluations progress rng initial_population evaluate adopt
    sample
  Population: X F without_failures __len__ __getitem__ __add__
algorithms: LMOEA-DS LMOCSO LSMOF WOF FDV LSMOEA-DVS LSMOEA-DVS-r LSMOEA-DVS-two LSMOEA-DVS-c
  LSMOEA-DVS-i LSMOEA-DVS-as-written WOF-repaired NSGA-II LSMOEA-DVS-mu2 LSMOEA-DVS-mu5 LSMOEA-DVS-mu15
  LSMOEA-DVS-mu20 LSMOEA-DVS-mu30
problems: DTLZ1 DTLZ2 DTLZ3 DTLZ4 DTLZ5 DTLZ6 DTLZ7 LSMOP1 LSMOP2 LSMOP3 LSMOP4 LSMOP5 LSMOP6
  LSMOP7 LSMOP8 LSMOP9 WFG1 WFG2 WFG3 WFG4 WFG5 WFG6 WFG7 WFG8 WFG9 DTLZ1-shifted DTLZ2-shifted
  DTLZ3-shifted DTLZ4-shifted DTLZ5-shifted DTLZ6-shifted DTLZ7-shifted
flags:
  run: -a --algorithm -M --n-obj -D --n-var -e --evaluations -s --seed -p --parameter --strict-budget
    -o --output --force
  list: ''
  score: -p --problem -M --n-obj
  check: -a --algorithm -o --output
  replay: -n --sample -a --algorithm -p --problem -M --n-obj -D --n-var -s --seed --archive
  init: ''
  archive add: ''
  archive certify: ''
  archive drop: ''
