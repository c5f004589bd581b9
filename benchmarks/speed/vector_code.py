"""Count packed and scalar floating-point instructions in each kernel's machine code (x86-64).

    python benchmarks/speed/vector_code.py

It fails if a kernel calls libm, or if one that loops over variables has no packed arithmetic.
"""

import os
import re
import sys
import tempfile
from typing import Any

OVER_VARIABLES = {
    "problems.dtlz.kernels": ["evaluate"],
    "problems.lsmop.kernels": ["evaluate"],
    "problems.wfg.kernels": ["evaluate"],
    "kernels.lines": ["fill_directions", "fill_points", "evaluate_points", "inside_intervals"],
    "kernels.variation": ["fill_uniform", "crossover", "copy_clipped"],
    "algorithms.fdv.kernels": ["round_to_grid"],
    "algorithms.lmocso.kernels": ["follow"],
    "algorithms.wof.kernels": ["apply_weights"],
}
ARITHMETIC = r"\bv?(?:add|sub|mul|div|min|max|fn?m(?:add|sub)\d+)"
LIBM = r"\b(?:sin|cos|exp2?|log2?|pow|acos)\b(?!\w|\()"


def machine_code(kernel: Any) -> str:
    if hasattr(kernel, "inspect_asm"):
        return kernel.inspect_asm(kernel.signatures[0])
    from lsmoea.kernels.compiler.evaluator import compiled

    return compiled(kernel)._library.get_asm_str()


def main() -> int:
    import lsmoea

    for name in ("LSMOEA-DVS-i", "LMOCSO", "WOF", "FDV"):
        for problem in ("DTLZ2", "LSMOP1", "WFG1"):
            lsmoea.minimize(lsmoea.get_problem(problem, 2, 50), name, evaluations=3000, seed=1)
    faults = 0
    print(f"{'kernel':40} packed scalar libm")
    for module, names in OVER_VARIABLES.items():
        for name in names:
            kernel = getattr(sys.modules[f"lsmoea.{module}"], name)
            code = machine_code(kernel)
            packed, scalar = (len(re.findall(ARITHMETIC + kind, code)) for kind in ("pd", "sd"))
            calls = len(re.findall(LIBM, code))
            print(f"{module + '.' + name:40} {packed:6} {scalar:6} {calls:4}")
            faults += bool(calls or not packed)
    return faults


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ[
        "LSMOEA_CACHE"
    ]:  # cached code cannot be inspected
        sys.exit(main())
