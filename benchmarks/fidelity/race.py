"""Race readings of LSMOEA-DVS against the published cells with D = 500, on seeds from 1001.

    python benchmarks/fidelity/race.py [PROCESSES]

It resumes from results/readings.jsonl, and writes standings.csv beside this file.
"""

import json
import math
import random
import sys
import time
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from readings import SWITCHES, UNSUPPORTED, build
from scipy.special import ndtr

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.paper.comparison.verdicts import judge_published
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import DVS
from lsmoea.study.model import Cell, standard_budget
from lsmoea.study.records import write_csv
from lsmoea.study.sources import short_hash
from lsmoea.study.statistics import summarise

Switches = tuple[tuple[str, Any], ...]  # those that are not at their default, sorted
DEFAULT: Switches = ()
LEAST_GAIN = 4  # of the 135 cells, in the final
LOG, STANDINGS = Path("results/readings.jsonl"), Path(__file__).with_name("standings.csv")
ENTRIES = [
    entry
    for entry in published.by_cell().values()
    if entry.cell.algorithm.startswith(DVS) and entry.cell.D == 500 and not entry.mean_erratum
]
ALL_CELLS = sorted({entry.cell for entry in ENTRIES})
# Cells that the default misses, and cells that a departure was introduced to mend.
SCREEN = [
    Cell(DVS + variant, problem, n_obj, 500)
    for variant, n_obj, problems in [
        ("", 2, "DTLZ2 DTLZ7 LSMOP2 LSMOP9 WFG2"),
        ("", 3, "DTLZ1 DTLZ5 DTLZ7 LSMOP1 LSMOP5 LSMOP9 WFG3 WFG4 WFG8 WFG9"),
        ("-two", 2, "DTLZ5 LSMOP2"),
        ("-r", 3, "DTLZ5"),
        ("-i", 3, "DTLZ5 WFG3"),
    ]
    for problem in problems.split()
]


def seeds(count: int, first: int = 1001) -> range:
    return range(first, first + count)


def run_key(switches: Switches, cell: Cell, seed: int) -> str:
    return short_hash(build(cell.algorithm, dict(switches)), cell.row, seed)


@cache
def problem_and_front(name: str, n_obj: int) -> tuple[lsmoea.Problem, Floats]:
    problem = lsmoea.get_problem(name, n_obj, 500)
    return problem, problem.pareto_front()


def score_run(job: tuple[Switches, Cell, int]) -> dict[str, float]:
    switches, cell, seed = job
    problem, front = problem_and_front(cell.problem, cell.M)
    algorithm, budget = build(cell.algorithm, dict(switches)), standard_budget(cell.M)
    start = time.process_time()
    F = lsmoea.minimize(problem, algorithm, evaluations=budget, seed=seed).F
    scores = {"IGD": lsmoea.igd(F, front), "HV": lsmoea.hv(F, front)}
    return scores | {"seconds": time.process_time() - start}


def chance(entry: published.Published, values: list[float]) -> float:
    """That 20 seeds would be `reproduced`. A verdict on few seeds would forgive too much."""
    ours = summarise(values)
    spare = judge_published(entry, ours._replace(runs=published.RUNS)).margin
    spare -= abs(ours.mean - float(entry.mean))
    doubt = max(ours.sd, float(entry.sd)) * math.sqrt(1 / ours.runs - 1 / published.RUNS)
    return float(ndtr(spare / doubt)) if doubt else float(spare >= 0)


class Race:
    def __init__(self, workers: Executor) -> None:
        self.workers, self.lines = workers, list[list[Any]]()
        LOG.parent.mkdir(exist_ok=True)
        LOG.touch()
        self.runs = dict(map(json.loads, LOG.read_text().splitlines()))

    def round(
        self, name: str, field: list[Switches], cells: list[Cell], chosen: range
    ) -> dict[Switches, float]:
        """Each reading's expected number of reproduced cells, the best first."""
        jobs = {run_key(s, c, seed): (s, c, seed) for s in field for c in cells for seed in chosen}
        jobs = {key: job for key, job in jobs.items() if key not in self.runs}
        with LOG.open("a", buffering=1) as log:
            for key, scores in zip(jobs, self.workers.map(score_run, jobs.values()), strict=True):
                self.runs[key] = scores
                print(json.dumps([key, scores]), file=log)
        entries, points = [entry for entry in ENTRIES if entry.cell in cells], {}
        for switches in dict.fromkeys(field):
            main, ablations = list[float](), list[float]()
            for entry in entries:
                keys = (run_key(switches, entry.cell, seed) for seed in chosen)
                part = main if entry.cell.algorithm == DVS else ablations
                part.append(chance(entry, [self.runs[key][entry.indicator] for key in keys]))
            points[switches] = sum(main) + sum(ablations)
            label = " ".join(f"{key}={value}" for key, value in switches) or "default"
            counts = round(sum(main), 1), len(main), round(sum(ablations), 1), len(ablations)
            self.lines.append([name, f"{chosen[0]}-{chosen[-1]}", label, *counts])
        header = ["round", "seeds", "reading", "main", "of_main", "ablations", "of_ablations"]
        write_csv(STANDINGS, header, self.lines)
        print(f"{name}: {len(points)} readings, {len(self.runs):,} runs so far", flush=True)
        return best_first(points)


def best_first(points: dict[Switches, float]) -> dict[Switches, float]:
    return dict(sorted(points.items(), key=lambda item: -item[1]))


def leaders(points: dict[Switches, float], count: int) -> list[Switches]:
    return [switches for switches in best_first(points) if switches][:count]


def supported(points: dict[Switches, float]) -> dict[Switches, float]:
    return {switches: value for switches, value in points.items() if not UNSUPPORTED & {*switches}}


def qualifiers(points: dict[Switches, float], count: int) -> list[Switches]:
    """The default, and the best readings that could be adopted."""
    return [DEFAULT, *leaders(supported(points), count)]


def joined(parts: list[tuple[str, Any]]) -> Switches:
    return tuple(sorted(dict(parts).items()))


def main(workers: Executor) -> None:
    race, dice = Race(workers), random.Random(0)
    singles = [((key, value),) for key, values in SWITCHES.items() for value in values[1:]]
    points = race.round("single switches", [DEFAULT, *singles], SCREEN, seeds(2))
    # A switch that harms alone may help in company, so the better half of them are combined.
    useful = [switch for (switch,) in leaders(supported(points), len(singles) // 2)]
    field = [joined(dice.sample(useful, dice.randint(2, 3))) for _ in range(25)]
    points |= race.round("combinations", field, SCREEN, seeds(2))
    # New seeds, because the leaders were picked for their luck on the first two as well.
    points = race.round("heat", qualifiers(points, 7), ALL_CELLS, seeds(2, 1003))
    points = race.round("semi-final", qualifiers(points, 3), ALL_CELLS, seeds(5, 1003))
    points = race.round("final", qualifiers(points, 1), ALL_CELLS, seeds(20, 1021))
    winner = leaders(points, 1)[0]
    gain = points[winner] - points[DEFAULT]
    print(f"{dict(winner)} gains {gain:+.0f} cells, where {LEAST_GAIN} are needed to adopt it.")
    print(
        f"The runs took {sum(run['seconds'] for run in race.runs.values()) / 60:.0f} CPU minutes."
    )


if __name__ == "__main__":
    with ProcessPoolExecutor(int(sys.argv[1]) if sys.argv[1:] else None) as pool:
        main(pool)
