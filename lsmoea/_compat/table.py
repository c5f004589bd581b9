"""Released names that have moved. Nothing else in the package knows them."""

MODULES = {  # old: new
    "algorithms.base": "core.algorithm",
    "arrays": "kernels.arrays",
    "ask_tell": "api.ask_tell",
    "drawing": "api.drawing",
    "errors": "core.errors",
    "files": "core.files",
    "indicators": "api.indicators",
    "inputs": "io.inputs",
    "jobs": "paper.jobs",
    "lattice": "core.lattice",
    "moved": "_compat",
    "optimize": "api.optimize",
    "population": "core.population",
    "problems.base": "core.problem",
    "random": "core.random",
    "result": "api.result",
    "run": "core.run",
    "search": "api.search",
    "sheets": "io.sheets",
    "sources": "study.sources",
}

# Names that were renamed, or that left their module. The key is the module as it is called today.
NAMES: dict[str, dict[str, str]] = {  # module: {old name: "new module:new name"}
    "_compat": {"MOVED": "_compat.table:MODULES"},
}
