# What the manual of release 1.1.0 offers, and the paths of its modules.
modules: algorithms algorithms.descent algorithms.dvs algorithms.fdv algorithms.lmocso algorithms.lmoea_ds
  algorithms.lsmof algorithms.nsga2 algorithms.wof ask_tell cli cli.archives cli.compare cli.problem_flags
  cli.reading cli.results cli.running cli.scoring core core.algorithm core.best core.calls core.constraints
  core.errors core.files core.fingerprints core.in_worker core.journal core.lattice core.outputs
  core.population core.problem core.random core.run core.workers drawing indicators io io.arrays
  io.cells io.columns io.formats io.fronts io.inputs io.layout io.limits io.matlab io.matlab_objects
  io.moea_framework io.objectives io.platemo io.runs io.sheets io.splitting io.table io.text io.workbook
  kernels kernels.angles kernels.arrays kernels.bitonic kernels.breeding kernels.descent kernels.dips
  kernels.dominance kernels.dtlz kernels.evaluator kernels.expand kernels.jit kernels.kmeans kernels.lanes
  kernels.lines kernels.loops kernels.lsmop kernels.maths kernels.moved kernels.pipeline kernels.practical
  kernels.random kernels.rows kernels.shapes kernels.sorting kernels.swarm kernels.variation kernels.weights
  kernels.wfg moved operators operators.brood operators.clustering operators.descent operators.descent.anchor
  operators.descent.front operators.descent.scan operators.descent.schedule operators.descent.slopes
  operators.descent.steps operators.descent.surface operators.lines operators.nsga2 operators.selection
  operators.variation optimize paper paper.beyond paper.beyond_pictures paper.causes paper.claim_rules
  paper.claims paper.comparison paper.controls paper.curves paper.evidence paper.figure_claims
  paper.figures paper.imported paper.jobs paper.layout paper.outputs paper.pictures paper.plan
  paper.published paper.questions paper.report paper.summary paper.table_claims paper.verdicts
  problems problems.benchmark problems.dtlz problems.foreign problems.fronts problems.lsmop problems.moved
  problems.practical problems.wfg result search study study.archive study.batches study.config
  study.footprint study.loading study.markup study.model study.records study.sources study.statistics
  study.stopwatch study.store study.tables
names: DVS FDV LMOCSO LMOEADS LSMOF NSGA2 WOF Algorithm Checkpoint Descent InputError Optimizer
  Population Problem Result Run Snapshot get_algorithm get_problem hv igd igd_plus minimize operators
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
  Descent: (*, population_size=100)
  Optimizer: (lower, upper, *, n_obj, evaluations, algorithm='LSMOEA-DVS', seed=None, n_var=None,
    constraints=0, integrality=None, maximize=False, deterministic=False, name=None, strict_budget=False,
    x0=None, seconds=None, journal=None)
  Problem: (function, lower, upper, *, n_var=None, n_obj=None, vectorized=True, deterministic=False,
    pareto_front=None, name=None, constraints=None, integrality=None, maximize=False)
  Snapshot: (evaluations, F)
  get_algorithm: (name, /, **parameters)
  get_problem: (name, n_obj=2, n_var=None)
  hv: (F, front=None, *, reference=None, maximize=False)
  igd: (F, front, *, maximize=False)
  igd_plus: (F, front, *, maximize=False)
  minimize: (problem, algorithm='LSMOEA-DVS', *, evaluations, seed=None, strict_budget=False,
    callback=None, progress=False, x0=None, seconds=None, workers=1, journal=None)
  operators.non_dominated: (population)
  operators.survive: (population, count)
  operators.tournament: (run, ranked, count)
  operators.genetic: (run, parents)
  operators.mutate: (run, members, in_place=False)
  operators.Ranked: (members, ranks, crowding)
  Problem.evaluate: (self, X)
  Problem.evaluate_constraints: (self, X)
  Problem.pareto_front: (self)
  Result.non_dominated: (self)
  Result.save: (self, path)
  Result.load: (path)
  Result.plot: (self, path=None, *, front=None)
  Optimizer.ask: (self)
  Optimizer.tell: (self, F, G=None)
  Optimizer.close: (self)
  Algorithm.search: (self, run)
  Algorithm.finish: (self, population)
  Run.initial_population: (self, size)
  Run.evaluate: (self, members)
  Run.adopt: (self, X)
  Run.sample: (self, count)
  Population.without_failures: (self)
members:
  Problem: n_obj n_var lower upper name evaluate evaluate_constraints pareto_front
  Result: X F G feasible maximize stopped_by evaluations history algorithm problem seed digest
    non_dominated save load plot
  Snapshot: evaluations F
  Checkpoint: generation evaluations budget X F G feasible
  Optimizer: ask tell done result close
  Algorithm: search finish
  Run: n_var n_obj lower upper budget evaluations progress rng initial_population evaluate adopt
    sample
  Population: X F G feasible without_failures __len__ __getitem__ __add__
algorithms: LMOEA-DS LMOCSO LSMOF WOF FDV LSMOEA-DVS LSMOEA-DVS-r LSMOEA-DVS-two LSMOEA-DVS-c
  LSMOEA-DVS-i LSMOEA-DVS-as-written WOF-repaired NSGA-II Descent LSMOEA-DVS-mu2 LSMOEA-DVS-mu5
  LSMOEA-DVS-mu15 LSMOEA-DVS-mu20 LSMOEA-DVS-mu30 LSMOEA-DVS-as-written-r LSMOEA-DVS-as-written-two
  LSMOEA-DVS-as-written-c LSMOEA-DVS-as-written-i LSMOEA-DVS-as-written-mu2 LSMOEA-DVS-as-written-mu5
  LSMOEA-DVS-as-written-mu15 LSMOEA-DVS-as-written-mu20 LSMOEA-DVS-as-written-mu30
problems: DTLZ1 DTLZ2 DTLZ3 DTLZ4 DTLZ5 DTLZ6 DTLZ7 LSMOP1 LSMOP2 LSMOP3 LSMOP4 LSMOP5 LSMOP6
  LSMOP7 LSMOP8 LSMOP9 WFG1 WFG2 WFG3 WFG4 WFG5 WFG6 WFG7 WFG8 WFG9 DTLZ1-shifted DTLZ2-shifted
  DTLZ3-shifted DTLZ4-shifted DTLZ5-shifted DTLZ6-shifted DTLZ7-shifted LSMOP1-mirrored LSMOP2-mirrored
  LSMOP3-mirrored LSMOP4-mirrored LSMOP5-mirrored LSMOP6-mirrored LSMOP7-mirrored LSMOP8-mirrored
  LSMOP9-mirrored WFG1-mirrored WFG2-mirrored WFG3-mirrored WFG4-mirrored WFG5-mirrored WFG6-mirrored
  WFG7-mirrored WFG8-mirrored WFG9-mirrored DTLZ1-rotated Deblurring Classifier Heating Heating-noisy
  Network
flags:
  run: -a --algorithm -M --n-obj -D --n-var -e --evaluations -s --seed -p --parameter --strict-budget
    --x0 --seconds -w --workers --journal --constraints --integrality --maximize -o --output --force
  list: ''
  score: -p --problem --front --reference -M --n-obj --columns --maximize --runs-by --transposed
    --header --no-header --part --keep-infeasible -o --output
  check: -p --problem -M --n-obj -D --n-var -a --algorithm -o --output
  compare: -p --problem -M --n-obj -D --n-var -a --algorithm --compare-with -o --output
  replay: -n --sample -a --algorithm -p --problem -M --n-obj -D --n-var -s --seed --archive
  init: ''
  archive add: ''
  archive certify: ''
  archive drop: ''
