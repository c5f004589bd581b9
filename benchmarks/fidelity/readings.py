"""LSMOEA-DVS with a switch on each step that the paper leaves open, for race.py to search."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from lsmoea import DVS, Population, Run
from lsmoea.algorithms import ALGORITHMS
from lsmoea.algorithms.dvs import regenerate
from lsmoea.algorithms.lmoea_ds import distinct
from lsmoea.core.lattice import das_dennis
from lsmoea.kernels import angles
from lsmoea.kernels.angles import arccosines as arccos
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.dominance import leading_fronts
from lsmoea.operators.clustering import kmeans
from lsmoea.operators.lines import CENTRE, LOWER, UPPER, Lines
from lsmoea.operators.selection import non_dominated, rank, survive, tournament
from lsmoea.operators.variation import genetic

# The first value of each switch is that of the reading around which the race is run.
SWITCHES: dict[str, tuple[Any, ...]] = {
    "mating_pool": ("whole-fronts", "first-front", "best-n"),
    "parents": ("as-many-as-pool", "n", "each-once", "tournament"),
    "adapt": ("rare", "every-generation", "each-tenth", "every-tenth-generation", "never"),
    "regenerate_in": ("second-half", "whole-run", "none"),
    "dominance_filter": ("second-half", True, False),
    "ranges_of": ("non-dominated", "all"),
    "angle_penalty": (False, True),
    "select_after_convergence": (False, True),
    "repeats": ("before-clipping", "after-clipping"),
    "keep_samples": ("all", "non-dominated"),
    "elites_among": ("all", "first-front"),
    "cluster": ("vectors", "unit-vectors"),
    "normalise_elites": (False, True),
    "second_elites_from": ("both", "population", "samples"),
    "partner": ("per-line", "per-sample"),
    "step": ("both-ways", "forward", "half"),
    "random_elites_in": ("both", "first", "second"),  # acts on -r alone
    "avoid_in": ("both", "first", "second"),  # acts on -i alone
}
# Equations 7 and 8 rule these out, and no cited algorithm has them. They are raced for what they
# may reveal, but a reading that has one cannot be adopted.
UNSUPPORTED = {("step", "half"), ("partner", "per-sample")}
_STEPS = {"both-ways": (-1.0, 1.0), "forward": (0.0, 1.0), "half": (-0.5, 0.5)}
_OF_ALGORITHM_3 = (
    *("mating_pool", "parents", "select_after_convergence"),
    *("second_elites_from", "partner", "step"),
)


def build(column: str, switches: dict[str, Any]) -> Reading:
    """A column of the paper under a reading, less the switches that cannot act on it."""
    variant = dataclasses.asdict(ALGORITHMS[column])
    variant |= {key: values[0] for key, values in SWITCHES.items()}
    idle = [*_OF_ALGORITHM_3] * (not variant["diversity"])
    idle += ["random_elites_in"] * (variant["elites"] != "random")
    idle += ["avoid_in"] * (variant["out_of_bounds"] != "avoid")
    return Reading(**variant | {key: value for key, value in switches.items() if key not in idle})


@dataclass(frozen=True, kw_only=True)
class Reading(DVS):
    """With none of its own switches set, it gives the bits of `DVS` with whole fronts."""

    parents: str = "as-many-as-pool"
    ranges_of: str = "non-dominated"
    adapt: str = "rare"
    regenerate_in: str = "second-half"
    angle_penalty: bool = False
    select_after_convergence: bool = False
    repeats: str = "before-clipping"
    keep_samples: str = "all"
    elites_among: str = "all"
    cluster: str = "vectors"
    normalise_elites: bool = False
    second_elites_from: str = "both"
    partner: str = "per-line"
    step: str = "both-ways"
    random_elites_in: str = "both"
    avoid_in: str = "both"

    def search(self, run: Run) -> Iterator[Population]:
        uniform = das_dennis(run.n_obj, self.population_size)
        n = len(uniform)
        vectors = np.vstack([uniform, run.random.uniform(n, run.n_obj)])
        population, generation = run.initial_population(n), 0
        while True:
            yield population
            generation, before = generation + 1, run.progress
            samples = self.first_samples(run, population, vectors)
            candidates = population + samples
            if self.diversity:
                if self.select_after_convergence:
                    candidates = self.survivors(run, candidates, vectors)
                sources = {"both": candidates, "population": population, "samples": samples}
                source = sources[self.second_elites_from]
                candidates = candidates + self.second_samples(run, source, vectors)
                candidates = self.with_offspring(run, candidates, n)
            population = self.survivors(run, candidates, vectors)
            due = {
                "rare": self.adapts(run, n),
                "every-generation": True,
                "each-tenth": int(10 * run.progress) > int(10 * before),
                "every-tenth-generation": generation % 10 == 0,
                "never": False,
            }
            if due[self.adapt]:
                members = population if self.ranges_of == "all" else non_dominated(population)
                vectors[:n] = uniform * np.ptp(members.F, axis=0)
            if run.progress > {"second-half": 0.5, "whole-run": 0, "none": 9}[self.regenerate_in]:
                regenerate(run, population, vectors[n:])

    def elites_of(self, run: Run, members: Population, vectors: Floats, turn: str) -> Population:
        if self.elites == "random" and self.random_elites_in in ("both", turn):
            return members[run.random.permutation(len(members))[: self.mu]]
        if self.elites_among == "first-front":
            members = non_dominated(members)
        F, units = (
            angles.translated(members.raw_F, self.normalise_elites),
            angles.unit_rows(vectors),
        )
        vector, _, distance = angles.assign(np.nan_to_num(F), units)
        nearest = angles.best_of_each(vector, distance, len(vectors))
        count, points = min(self.mu, len(nearest)), vectors if self.cluster == "vectors" else units
        clusters, _ = kmeans(run, np.nan_to_num(points[vector[nearest]]), count, self.kmeans)
        return members[nearest[angles.best_of_each(clusters, distance[nearest], count)]]

    def first_samples(self, run: Run, population: Population, vectors: Floats) -> Population:
        elites = self.elites_of(run, population, vectors, "first")
        origins = [LOWER, UPPER, CENTRE] if self.centre_line else [LOWER, UPPER]
        lines = Lines.from_landmarks(run, origins, elites)
        start = np.where(np.repeat(origins, len(elites)) == CENTRE, -run.diagonal / 2, 0.0)
        return self.on_lines(run, lines, (start, start + run.diagonal), self.samples, "first")

    def second_samples(self, run: Run, source: Population, vectors: Floats) -> Population:
        elites = self.elites_of(run, source, vectors, "second").stored()
        if (count := len(elites)) == 1:
            return elites[:0]
        lines_each = self.samples if self.partner == "per-sample" else 1
        own = np.repeat(np.arange(count), lines_each)
        others = (own + 1 + run.random.integers(count - 1, len(own))) % count
        lines, (back, ahead) = Lines(run, elites[own], elites[others]), _STEPS[self.step]
        interval = back * lines.distances, ahead * lines.distances
        return self.on_lines(run, lines, interval, self.samples // lines_each, "second")

    def on_lines(
        self, run: Run, lines: Lines, interval: tuple[Floats, Floats], count: int, turn: str
    ) -> Population:
        low, high = interval
        if self.out_of_bounds == "avoid" and self.avoid_in in ("both", turn):
            enters, leaves = lines.inside()
            low, high = np.maximum(low, enters), np.minimum(high, leaves)
        samples = lines.sample(low, high, count)
        if self.repeats == "after-clipping":
            samples = distinct(run, samples)
        samples = run.evaluate(samples)
        return samples if self.keep_samples == "all" else non_dominated(samples)

    def mating_members(self, candidates: Population, n: int) -> Population:
        if self.mating_pool == "best-n":
            return survive(candidates, n).members
        if self.mating_pool == "first-front":
            return non_dominated(candidates)
        return candidates[leading_fronts(candidates.raw_F, n)]

    def with_offspring(self, run: Run, candidates: Population, n: int) -> Population:
        pool = self.mating_members(candidates, n).stored()
        if self.parents == "tournament":
            parents = tournament(run, rank(pool), n)
        elif self.parents == "each-once":
            parents = pool[run.random.permutation(len(pool))]
        else:
            count = n if self.parents == "n" else len(pool)
            parents = pool[run.random.integers(len(pool), count)]
        return candidates + run.evaluate(genetic(run, parents)) if len(parents) > 1 else candidates

    def survivors(self, run: Run, candidates: Population, vectors: Floats) -> Population:
        is_late = self.dominance_filter == "second-half" and run.progress > 0.5
        if is_late or self.dominance_filter is True:
            candidates = non_dominated(candidates)
        if not self.angle_penalty:
            return self.select(candidates, vectors)
        return candidates[_least_penalised(candidates.raw_F, vectors, run.progress)].stored()


def _least_penalised(F: Floats, vectors: Floats, progress: float) -> Ints:
    """RVEA's angle-penalised distance, with its exponent of 2."""
    vector, cosine, distance = angles.assign(angles.translated(F, False), angles.unit_rows(vectors))
    between = np.nan_to_num(angles.cosines(vectors, vectors))
    np.fill_diagonal(between, 0.0)
    gaps = np.maximum(arccos(np.minimum(between.max(axis=1), 1.0)), 1e-9)
    angle = arccos(np.minimum(np.nan_to_num(cosine, nan=1.0), 1.0))
    penalty = F.shape[1] * progress * progress * angle / gaps[vector]
    return angles.best_of_each(vector, (1 + penalty) * distance, len(vectors))
