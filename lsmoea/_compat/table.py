"""Released names that have moved. Nothing else in the package knows them."""

MODULES = {  # old: new
    "algorithms.base": "core.algorithm",
    "algorithms.sqp.goal": "algorithms.own.sqp.scalarization",
    "algorithms.sqp.newton": "algorithms.own.sqp.solver",
    "algorithms.sqp.rough": "algorithms.own.sqp.nonsmooth",
    "arrays": "kernels.arrays",
    "inputs": "io.fronts",
    "io.formats": "io.readers",
    "io.inputs": "io.fronts",
    "io.sheets": "_compat.sheets",
    "jobs": "_compat.workflow",
    "kernels.breeding": "kernels.variation",
    "kernels.descent": "algorithms.own.descent.kernels",
    "kernels.dips": "algorithms.own.basins",
    "kernels.shapes": "problems.shapes",
    "kernels.swarm": "algorithms.lmocso.kernels",
    "kernels.weights": "algorithms.lsmof.kernels",
    "moved": "_compat",
    "operators.brood": "algorithms.dvs.brood",
    "operators.descent": "algorithms.own.descent",
    "operators.descent.front": "algorithms.own.archive",
    "operators.descent.scan": "algorithms.own.coordinate_search",
    "operators.descent.slopes": "algorithms.own.descent.gradients",
    "operators.descent.steps": "algorithms.own.descent.steps",
    "operators.descent.surface": "algorithms.own.descent.pareto_set",
    "paper.claim_rules": "paper.claims.rules",
    "paper.curves": "study.curves",
    "paper.design.curves": "study.curves",
    "paper.evidence": "paper.claims.evidence",
    "paper.figure_claims": "paper.claims.on_figures",
    "paper.jobs": "_compat.workflow",
    "paper.outputs": "_compat.workflow",
    "paper.plan": "_compat.workflow",
    "paper.questions": "paper.beyond.questions",
    "paper.table_claims": "paper.claims.on_tables",
    "problems.base": "core.problem",
    "sheets": "_compat.sheets",
    "search": "api.driver",
    "sources": "study.sources",
    "study.batches": "_compat.workflow",
    "study.stopwatch": "kernels.compiler.stopwatch",
}
_TOGETHER = {  # (old, new): the modules that moved in this way
    ("{}", "api.{}"): "ask_tell drawing indicators optimize result",
    ("{}", "core.{}"): "errors files lattice population random run",
    ("core.{}", "evaluation.{}"): "best calls fingerprints in_worker journal workers",
    ("io.{}", "io.inference.{}"): "columns layout objectives splitting",
    ("io.{}", "io.readers.{}"): "arrays matlab matlab_objects moea_framework platemo text workbook",
    ("kernels.{}", "kernels.compiler.{}"): "evaluator expand jit lanes loops pipeline",
    ("kernels.{}", "problems.{}.kernels"): "dtlz lsmop moved practical wfg",
    ("operators.descent.{}", "algorithms.own.{}"): "anchor schedule",
    ("algorithms.{}", "algorithms.own.{}"): "auto descent sqp",
    ("algorithms.descent.{}", "algorithms.own.{}"): (
        "anchor archive basins coordinate_search schedule"
    ),
    ("algorithms.descent.{}", "algorithms.own.descent.{}"): "gradients kernels pareto_set steps",
    ("algorithms.sqp.{}", "algorithms.own.sqp.{}"): (
        "differences front hessians integers jacobian kernels model offspring quadratic "
        "space steps subproblem targets"
    ),
    ("paper.{}", "paper.comparison.{}"): "causes controls imported verdicts",
    ("paper.{}", "paper.design.{}"): "layout published",
    ("paper.{}", "paper.report.{}"): "beyond_pictures figures pictures summary",
}
for (_old, _new), _modules in _TOGETHER.items():
    MODULES |= {_old.format(module): _new.format(module) for module in _modules.split()}

# Names that were renamed, or that left their module. The key is the module as it is called today.
NAMES = {  # module: {old name: "new name", or "new module:new name"}
    "_compat": {"MOVED": "_compat.table:MODULES"},
    "algorithms.own.archive": {"Front": "ParetoArchive"},
    "algorithms.own.basins": {"DIPS": "BASINS", "MOST_DIPS": "MOST_BASINS"},
    "algorithms.own.coordinate_search": {"Scan": "CoordinateSearch"},
    "algorithms.own.descent.gradients": {
        "Newton": "LBFGS",
        "glide": "momentum_descent",
        "is_kinked": "is_nonsmooth",
    },
    "algorithms.own.descent.pareto_set": {"Positions": "PositionModel", "Weights": "WeightModel"},
    "algorithms.own.schedule": {"Option": "Choice", "Paying": "RatedStep"},
    "algorithms.own.sqp": {
        "FIRST_SAMPLE": "SAMPLE_SHARE",
        "LAST_FILLING": "FINAL_INTERPOLATION_SHARE",
        "FILLING": "INTERPOLATION_SHARE",
        "STEP_VECTORS": "api.memory:_SQP_STEP_VECTORS",
        "FIRST_VECTORS": "api.memory:_SQP_FIRST_VECTORS",
    },
    "algorithms.own.sqp.differences": {"DROWNING": "NOISY_RATIO"},
    "algorithms.own.sqp.hessians": {"RECENT": "RECENT_PAIRS", "FLATTEST": "CURVATURE_FLOOR"},
    "algorithms.own.sqp.integers": {"SWAPPED": "SWAP_CANDIDATES", "walk": "integer_search"},
    "algorithms.own.sqp.jacobian": {"ASIDE": "OFFSET"},
    "algorithms.own.sqp.kernels": {"reaches": "ray_volumes", "uncovered": "not_dominated"},
    "algorithms.own.sqp.nonsmooth": {
        "RUGGED": "MULTIMODAL_RATIO",
        "SHRINKING": "STEP_DECAY",
        "is_rugged": "is_multimodal",
        "is_nonsmooth": "lagrangian_has_kink",
        "momentum_descent": "constrained_momentum_descent",
    },
    "algorithms.own.sqp.scalarization": {"CAP_PRICE": "CAP_PENALTY", "Goal": "Scalarization"},
    "algorithms.own.sqp.solver": {"LEAST_GAIN": "LEAST_REDUCTION", "Newton": "LocalSolver"},
    "algorithms.own.sqp.space": {"Spent": "BudgetSpent"},
    "algorithms.own.sqp.steps": {
        "SCAN_RATE": "COORDINATE_SEARCH_RATE",
        "BREED_RATE": "EVOLUTION_RATE",
        "POLISHING_STEPS": "LOCAL_SEARCH_STEPS",
    },
    "algorithms.own.sqp.subproblem": {
        "HIGHEST_PRICE": "ELASTIC_PENALTY",
        "ROUNDS": "CONSTRAINT_ROUNDS",
        "Proposal": "QPSolution",
    },
    "api.driver": {"Search": "Driver"},
    "core.population": {"Rows": "HeldRows"},
    "core.run": {"BudgetExhausted": "core.source:Stopped"},
    "evaluation.calls": {"Supply": "evaluation.batches:BatchEvaluator"},
    "io.fronts": {"Front": "RunFront"},
    "io.inference.objectives": {"Hints": "ReadOptions"},
    "io.runs": {"Runs": "ImportedRuns"},
    "io.table": {"Table": "RawTable"},
    "paper.beyond": {"SEVEN": "WITH_DESCENT"},
    "paper.claims.evidence": {"Runs": "OurRuns"},
    "paper.claims.rules": {"Rows": "TablePart"},
    "paper.design.layout": {"EIGHT": "BEYOND_ALGORITHMS", "SIX": "PAPER_ALGORITHMS"},
}
_SAME_NAME = {  # (module, new module): the names that moved unchanged
    ("study.config", "study.values"): "typed",
    ("paper.design.layout", "paper.workflow.selection"): "build_study",
    ("algorithms.nsga2", "operators.nsga2"): "breed replace",
    ("algorithms.own.descent.kernels", "algorithms.own.kernels"): (
        "evaluate_probes farthest_first fill_mixtures fill_probes mean_advance"
    ),
    ("api.optimize", "api.checkpoint"): "Checkpoint",
    ("cli.results", "cli.scoring"): "score",
    ("core.algorithm", "core.errors"): "UnknownParameter",
    ("io.fronts", "io.runs"): "read_run_values",
    ("kernels.angles", "algorithms.lmocso.kernels"): "angles",
    ("kernels.angles", "algorithms.dvs.kernels"): "nearest_per_vector",
    ("kernels.variation", "algorithms.wof.kernels"): "apply_weights evaluate_weighted",
    ("kernels.variation", "algorithms.fdv.kernels"): "round_to_grid",
    ("operators.selection", "algorithms.lmocso"): "less_violating_wins",
    ("operators.variation", "algorithms.lmoea_ds"): "distinct",
    ("operators.variation", "algorithms.wof"): "genetic_on_table",
    ("problems.fronts", "problems.wfg.fronts"): "convex line",
    ("problems.fronts", "problems.dtlz"): "curve",
}
for (_old, _new), _names in _SAME_NAME.items():
    NAMES.setdefault(_old, {}).update({name: f"{_new}:{name}" for name in _names.split()})

PROBLEM_ATTRIBUTES = {  # old: the path to it from a Problem
    **{name: f"_{name}" for name in ("batch_size", "evaluator", "given_name")},
    **{name: f"_space.{name}" for name in ("as_starts", "as_vectors", "box", "rounded")},
    "functions": "_functions.callables",
    "minimized": "_functions.minimized",
}
