"""Released names that have moved. Nothing else in the package knows them."""

MODULES = {  # old: new
    "algorithms.base": "core.algorithm",
    "arrays": "kernels.arrays",
    "inputs": "io.fronts",
    "io.formats": "io.readers",
    "io.inputs": "io.fronts",
    "io.sheets": "_compat.sheets",
    "jobs": "paper.jobs",
    "kernels.breeding": "kernels.variation",
    "kernels.descent": "algorithms.descent.kernels",
    "kernels.dips": "algorithms.descent.basins",
    "kernels.shapes": "problems.shapes",
    "kernels.swarm": "algorithms.lmocso.kernels",
    "kernels.weights": "algorithms.lsmof.kernels",
    "moved": "_compat",
    "operators.brood": "algorithms.dvs.brood",
    "operators.descent": "algorithms.descent",
    "operators.descent.front": "algorithms.descent.archive",
    "operators.descent.scan": "algorithms.descent.coordinate_search",
    "operators.descent.slopes": "algorithms.descent.gradients",
    "operators.descent.surface": "algorithms.descent.pareto_set",
    "paper.claim_rules": "paper.claims.rules",
    "paper.evidence": "paper.claims.evidence",
    "paper.figure_claims": "paper.claims.on_figures",
    "paper.questions": "paper.beyond.questions",
    "paper.table_claims": "paper.claims.on_tables",
    "problems.base": "core.problem",
    "sheets": "_compat.sheets",
    "search": "api.driver",
    "sources": "study.sources",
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
    ("operators.descent.{}", "algorithms.descent.{}"): "anchor schedule steps",
    ("paper.{}", "paper.comparison.{}"): "causes controls imported verdicts",
    ("paper.{}", "paper.design.{}"): "curves layout published",
    ("paper.{}", "paper.report.{}"): "beyond_pictures figures pictures summary",
}
for (_old, _new), _modules in _TOGETHER.items():
    MODULES |= {_old.format(module): _new.format(module) for module in _modules.split()}

# Names that were renamed, or that left their module. The key is the module as it is called today.
NAMES = {  # module: {old name: "new name", or "new module:new name"}
    "_compat": {"MOVED": "_compat.table:MODULES"},
    "algorithms.descent.archive": {"Front": "ParetoArchive"},
    "algorithms.descent.basins": {"DIPS": "BASINS", "MOST_DIPS": "MOST_BASINS"},
    "algorithms.descent.coordinate_search": {"Scan": "CoordinateSearch"},
    "algorithms.descent.gradients": {
        "Newton": "LBFGS",
        "glide": "momentum_descent",
        "is_kinked": "is_nonsmooth",
    },
    "algorithms.descent.pareto_set": {"Positions": "PositionModel", "Weights": "WeightModel"},
    "algorithms.descent.schedule": {"Option": "Choice", "Paying": "RatedStep"},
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
    "study.batches": {"Batch": "TaskBatch"},
}
_SAME_NAME = {  # (module, new module): the names that moved unchanged
    ("algorithms.nsga2", "operators.nsga2"): "breed replace",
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
