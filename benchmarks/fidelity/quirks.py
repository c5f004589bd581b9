"""What quirks kept for the paper's sake cost elsewhere, and the settings that avoid them.

python benchmarks/fidelity/quirks.py
"""

import statistics

import numpy as np

import lsmoea
from lsmoea.study.markup import markdown_table

SEEDS = range(1001, 1011)


def mean_igd(algorithm: lsmoea.Algorithm, scale: list[float]) -> str:
    """On DTLZ2 with 500 variables and scaled objectives; IGD is taken with the scale undone."""
    inner = lsmoea.get_problem("DTLZ2", len(scale), 500)
    problem = lsmoea.Problem(
        lambda X: inner.evaluate(X) * scale, 0, 1, n_var=500, deterministic=True
    )
    results = (
        lsmoea.minimize(problem, algorithm, evaluations=150_000, seed=seed) for seed in SEEDS
    )
    values = [lsmoea.igd(result.F / np.array(scale), inner.pareto_front()) for result in results]
    return f"{statistics.mean(values):.2g} ({statistics.stdev(values):.1g})"


def main() -> None:
    adapting = {"adaptation": "every-generation"}
    cases = [
        ("LSMOEA-DVS", {}, [1, 1]),
        ("LSMOEA-DVS", {}, [1, 1000]),
        ("LSMOEA-DVS", adapting, [1, 1000]),
        ("LSMOEA-DVS", adapting | {"final_cut": False}, [1, 1000]),
        ("LMOCSO", {}, [1, 1]),
        ("LMOCSO", {}, [1, 1000]),
        ("LMOCSO", {"normalise": True}, [1, 1000]),
        ("WOF", {}, [1, 1]),
        ("WOF", {"weight_search": "repaired"}, [1, 1]),
    ]
    lines = [
        [name, changes or "default", scale, mean_igd(lsmoea.get_algorithm(name, **changes), scale)]
        for name, changes, scale in cases
    ]
    print(markdown_table(["Algorithm", "Setting", "Scale", "IGD: mean (sd)"], lines))


if __name__ == "__main__":
    main()
