# What the manual of release 1.3.0 offers, and the paths of its modules.
modules: algorithms algorithms.dvs algorithms.dvs.brood algorithms.dvs.geometry algorithms.dvs.kernels
  algorithms.fdv algorithms.fdv.kernels algorithms.lmocso algorithms.lmocso.kernels algorithms.lmoea_ds
  algorithms.lsmof algorithms.lsmof.kernels algorithms.nsga2 algorithms.own algorithms.own.anchor
  algorithms.own.archive algorithms.own.auto algorithms.own.basins algorithms.own.constants algorithms.own.coordinate_search
  algorithms.own.descent algorithms.own.descent.gradients algorithms.own.descent.kernels algorithms.own.descent.pareto_set
  algorithms.own.descent.steps algorithms.own.kernels algorithms.own.mixtures algorithms.own.schedule
  algorithms.own.sqp algorithms.own.sqp.active_set algorithms.own.sqp.cardinality algorithms.own.sqp.differences
  algorithms.own.sqp.front algorithms.own.sqp.hessians algorithms.own.sqp.integers algorithms.own.sqp.jacobian
  algorithms.own.sqp.kernels algorithms.own.sqp.model algorithms.own.sqp.nonsmooth algorithms.own.sqp.offspring
  algorithms.own.sqp.quadratic algorithms.own.sqp.scalarization algorithms.own.sqp.separability algorithms.own.sqp.solver
  algorithms.own.sqp.space algorithms.own.sqp.steps algorithms.own.sqp.subproblem algorithms.own.sqp.switches
  algorithms.own.sqp.targets algorithms.wof algorithms.wof.kernels api api.ask_tell api.checkpoint
  api.choosing api.drawing api.driver api.indicators api.memory api.optimize api.outcome api.result
  api.warm_start cli cli.archives cli.compare cli.problem_flags cli.reading cli.results cli.running
  cli.scoring core core.algorithm core.calling core.constraints core.errors core.files core.filling
  core.functions core.lattice core.memory_limits core.names core.options core.outputs core.population
  core.problem core.random core.run core.source core.space core.start_queue core.starts evaluation
  evaluation.batches evaluation.best evaluation.calls evaluation.engines evaluation.failures evaluation.fingerprints
  evaluation.identity evaluation.in_worker evaluation.journal evaluation.journal_records evaluation.memory
  evaluation.payload evaluation.processes evaluation.scheduler evaluation.stored_values evaluation.workers
  io io.array_table io.cells io.fronts io.inference io.inference.checkpoints io.inference.columns
  io.inference.dominance io.inference.layout io.inference.objectives io.inference.run_table io.inference.splitting
  io.limits io.readers io.readers.arrays io.readers.coco io.readers.compressed io.readers.faulty_cells
  io.readers.matlab io.readers.matlab_objects io.readers.moea_framework io.readers.nsga2_c io.readers.platemo
  io.readers.text io.readers.workbook io.runs io.table io.true_front kernels kernels.angles kernels.arrays
  kernels.bitonic kernels.compiler kernels.compiler.ahead kernels.compiler.cache kernels.compiler.evaluator
  kernels.compiler.expand kernels.compiler.imports kernels.compiler.jit kernels.compiler.lanes kernels.compiler.loops
  kernels.compiler.stopwatch kernels.dominance kernels.garbage kernels.kmeans kernels.lines kernels.maths
  kernels.random kernels.rows kernels.sorting kernels.variation operators operators.clustering operators.lines
  operators.nsga2 operators.selection operators.variation paper paper.beyond paper.beyond.questions
  paper.beyond.readings paper.claims paper.claims.counts paper.claims.evidence paper.claims.judgement
  paper.claims.leads paper.claims.on_figures paper.claims.on_tables paper.claims.rules paper.comparison
  paper.comparison.causes paper.comparison.consistency paper.comparison.controls paper.comparison.imported
  paper.comparison.verdicts paper.design paper.design.layout paper.design.published paper.design.timings
  paper.report paper.report.beyond_pictures paper.report.diffs paper.report.figures paper.report.html
  paper.report.pages paper.report.pictures paper.report.summary paper.report.writing paper.report_files
  paper.workflow paper.workflow.figures paper.workflow.graph paper.workflow.names paper.workflow.notices
  paper.workflow.plan paper.workflow.report paper.workflow.runs paper.workflow.selection paper.workflow.session
  paper.workflow.steps paper.workflow.tables problems problems.benchmark problems.dtlz problems.dtlz.kernels
  problems.engineering problems.engineering.base problems.engineering.continuous problems.engineering.discrete
  problems.foreign problems.fronts problems.lsmop problems.lsmop.kernels problems.moved problems.moved.kernels
  problems.practical problems.practical.kernels problems.shapes problems.wfg problems.wfg.fronts
  problems.wfg.kernels study study.archive study.config study.costs study.curves study.footprint
  study.jobs study.loading study.manuscript study.marks study.markup study.model study.plots study.plots.convergence
  study.plots.fronts study.plots.page study.plots.ranks study.plots.sweep study.progress study.records
  study.scoring study.short_runs study.short_runs.kernels study.sources study.statistics study.store
  study.tables study.values
names: DVS FDV LMOCSO LMOEADS LSMOF NSGA2 SQP WOF Algorithm Auto Checkpoint Descent InputError Optimizer
  Population Problem Result Run Snapshot get_algorithm get_problem hv igd igd_plus minimize operators
signatures:
  DVS: (*, population_size=100, mu=10, samples=30, elites='clustered', centre_line=True, diversity=True,
    out_of_bounds='clip', mating_pool='first-front', dominance_filter=True, adaptation='rare', final_cut=True,
    kmeans='compiled')
  FDV: (*, population_size=100, rate=0.8, acceleration=0.4)
  LMOCSO: (*, population_size=100, normalise=False)
  LMOEADS: (*, population_size=100, clusters=10, samples=30, kmeans='compiled')
  LSMOF: (*, population_size=100, references=10, weight_vectors=30, first_phase=0.6)
  NSGA2: (*, population_size=100)
  SQP: (*, population_size=100, detect_counts=True, screen_scans=True, screen_momentum=True, trim_front=True,
    active_set=True)
  WOF: (*, population_size=100, block_evaluations=1000, search_evaluations=500, first_phase=0.5,
    weight_search='platemo')
  Algorithm: (*_, **parameters)
  Auto: (*, population_size=100, detect_counts=True, screen_scans=True, screen_momentum=True, trim_front=True,
    active_set=True)
  Descent: (*, population_size=100)
  Optimizer: (lower, upper, *, n_obj, algorithm='LSMOEA-DVS', n_var=None, constraints=0, equalities=0,
    equality_tolerance=0.0001, integrality=None, maximize=False, deterministic=False, name=None,
    variables=None, objectives=None, evaluations, seed=None, strict_budget=False, x0=None, f0=None,
    g0=None, h0=None, seconds=None, journal=None, trust_journal=False)
  Population: (pool, ids, F, recipes=(), details=None)
  Problem: (function, lower, upper, *, n_var=None, n_obj=None, vectorized=True, deterministic=False,
    pareto_front=None, name=None, constraints=None, integrality=None, maximize=False, equalities=None,
    equality_tolerance=0.0001, jacobian=None, seeded=False, variables=None, objectives=None)
  Run: (problem, budget, seed, strict=False, *, x0=None, source=None)
  Snapshot: (evaluations, F)
  get_algorithm: (name, /, **parameters)
  get_problem: (name, n_obj=2, n_var=None)
  hv: (F, front=None, *, reference=None, maximize=False, exact=False, warn_if_rescaled=True)
  igd: (F, front, *, maximize=False)
  igd_plus: (F, front, *, maximize=False)
  minimize: (problem, algorithm='LSMOEA-DVS', *, evaluations, seed=None, strict_budget=False, callback=None,
    progress=False, x0=None, f0=None, g0=None, h0=None, seconds=None, workers=1, journal=None, trust_journal=False,
    timeout=None, on_error='raise')
  operators.Ranked: (members, ranks, crowding)
  operators.genetic: (run, parents)
  operators.mutate: (run, members, in_place=False)
  operators.non_dominated: (population)
  operators.survive: (population, count)
  operators.tournament: (run, ranked, count)
  Algorithm.search: (self, run)
  Algorithm.finish: (self, population)
  Algorithm.choose: (self, task)
  Algorithm.vectors_held: (self)
  Optimizer.ask: (self)
  Optimizer.tell: (self, F, G=None, H=None)
  Optimizer.close: (self)
  Population.copy: (self)
  Population.stored: (self)
  Population.write: (self, member, out, row)
  Population.without_failures: (self)
  Problem.pareto_front: (self)
  Problem.evaluate: (self, X)
  Problem.evaluate_constraints: (self, X)
  Result.minimized: (self, F)
  Result.non_dominated: (self)
  Result.front_indices: (self)
  Result.pick: (self, weights=None, *, limits=None)
  Result.to_frame: (self)
  Result.save: (self, path)
  Result.load: (path)
  Result.plot: (self, path=None, *, front=None, mark=None)
  Run.sample: (self, count)
  Run.initial_population: (self, size)
  Run.adopt: (self, X)
  Run.evaluate: (self, members)
  Run.jacobian: (self, members)
  DVS.search: (self, run)
  DVS.uniform_vectors: (self, n_obj)
  DVS.choose_elites: (self, run, candidates, vectors)
  DVS.convergence_samples: (self, run, population, vectors)
  DVS.diversity_samples: (self, run, candidates, vectors)
  DVS.sample: (self, run, lines, low, high)
  DVS.with_offspring: (self, run, candidates, n)
  DVS.make_offspring: (self, run, pool, count)
  DVS.select: (self, candidates, vectors)
  DVS.adapts: (self, run, n)
  DVS.adapted_vectors: (self, population, uniform)
  DVS.regenerated_vectors: (self, run, population, vectors)
  DVS.finish: (self, population)
  Run.note: (self, **facts)
members:
  Algorithm: search finish choose vectors_held population_size
  Checkpoint: generation evaluations budget X F G feasible
  Optimizer: done result ask tell close
  Population: copy F objectives G H feasible values stored write rows X without_failures __len__
    __getitem__ __add__ details ids pool raw_F recipes
  Problem: n_obj pareto_front evaluate evaluate_constraints n_var lower upper name constraints equalities
    equality_tolerance integrality jacobian maximize objectives seeded variables vectorized
  Result: X F evaluations history algorithm problem seed G maximize stopped_by failures H feasible
    minimized digest non_dominated front_indices pick to_frame save load plot assumed_noise integrality
    method objectives variables facts
  Run: n_var n_obj lower upper integrality n_equalities equality_tolerance deterministic has_jacobian
    evaluations progress rng diagonal landmarks sample initial_population adopt evaluate jacobian
    budget note
  Snapshot: evaluations F
algorithms: LMOEA-DS LMOCSO LSMOF WOF FDV LSMOEA-DVS LSMOEA-DVS-r LSMOEA-DVS-two LSMOEA-DVS-c LSMOEA-DVS-i
  LSMOEA-DVS-as-written WOF-repaired NSGA-II Descent SQP Descent-or-SQP auto LSMOEA-DVS-mu2 LSMOEA-DVS-mu5
  LSMOEA-DVS-mu15 LSMOEA-DVS-mu20 LSMOEA-DVS-mu30 LSMOEA-DVS-as-written-r LSMOEA-DVS-as-written-two
  LSMOEA-DVS-as-written-c LSMOEA-DVS-as-written-i LSMOEA-DVS-as-written-mu2 LSMOEA-DVS-as-written-mu5
  LSMOEA-DVS-as-written-mu15 LSMOEA-DVS-as-written-mu20 LSMOEA-DVS-as-written-mu30 LSMOEA-DVS-without-1
  LSMOEA-DVS-without-2 LSMOEA-DVS-without-3 LSMOEA-DVS-without-4 LSMOEA-DVS-without-1-2 LSMOEA-DVS-without-1-3
  LSMOEA-DVS-without-1-4 LSMOEA-DVS-without-2-3 LSMOEA-DVS-without-2-4 LSMOEA-DVS-without-3-4 LSMOEA-DVS-without-1-2-3
  LSMOEA-DVS-without-1-2-4 LSMOEA-DVS-without-1-3-4 LSMOEA-DVS-without-2-3-4
problems: DTLZ1 DTLZ2 DTLZ3 DTLZ4 DTLZ5 DTLZ6 DTLZ7 LSMOP1 LSMOP2 LSMOP3 LSMOP4 LSMOP5 LSMOP6 LSMOP7
  LSMOP8 LSMOP9 WFG1 WFG2 WFG3 WFG4 WFG5 WFG6 WFG7 WFG8 WFG9 DTLZ1-shifted DTLZ2-shifted DTLZ3-shifted
  DTLZ4-shifted DTLZ5-shifted DTLZ6-shifted DTLZ7-shifted LSMOP1-mirrored LSMOP2-mirrored LSMOP3-mirrored
  LSMOP4-mirrored LSMOP5-mirrored LSMOP6-mirrored LSMOP7-mirrored LSMOP8-mirrored LSMOP9-mirrored
  WFG1-mirrored WFG2-mirrored WFG3-mirrored WFG4-mirrored WFG5-mirrored WFG6-mirrored WFG7-mirrored
  WFG8-mirrored WFG9-mirrored DTLZ1-rotated Deblurring Classifier Heating Heating-noisy Network Portfolio
  Dispatch Cantilever Knapsack Staffing Sensors Commitment
flags:
  archive add: ''
  archive certify: ''
  archive drop: ''
  archive time: --seeds --from-results
  check: -p --problem -M --n-obj -D --n-var -a --algorithm -o --output
  compare: -p --problem -M --n-obj -D --n-var -a --algorithm --compare-with --alone --alpha --correction
    -o --output
  init: ''
  list: ''
  replay: -n --sample -a --algorithm -p --problem -M --n-obj -D --n-var -s --seed --archive
  run: -a --algorithm -M --n-obj -D --n-var -e --evaluations -s --seed -p --parameter --x0 --continue-from
    --strict-budget --seconds --journal --trust-journal --timeout --on-error -w --workers --constraints
    --integrality --maximize -o --output --force
  score: -p --problem --front --reference -M --n-obj --columns --front-columns --maximize --runs-by
    --transposed --header --no-header --part --keep-infeasible --exact -o --output
