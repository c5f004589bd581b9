"""What must hold of each algorithm, mostly at the paper's budget and D = 500."""

import dataclasses
import itertools
from functools import cache

import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lsmoea
from lsmoea.algorithms import ALGORITHMS, lmoea_ds, lsmof, wof
from lsmoea.algorithms.lmocso import kernels as swarm
from lsmoea.core.lattice import das_dennis
from lsmoea.paper.design import published
from lsmoea.paper.design.layout import PAPER_ALGORITHMS
from lsmoea.study.model import Cell, standard_budget


@dataclasses.dataclass
class Trace:
    result: lsmoea.Result
    igd: float
    used: np.ndarray
    sizes: np.ndarray


@cache
def trace(algorithm, name, n_obj, n_var=500, seed=1001):
    problem, seen = lsmoea.get_problem(name, n_obj, n_var), []
    result = lsmoea.minimize(
        problem,
        algorithm,
        evaluations=standard_budget(n_obj),
        seed=seed,
        callback=lambda at: seen.append((at.evaluations, len(at.F))),
    )
    return Trace(result, lsmoea.igd(result.F, problem.pareto_front()), *np.transpose(seen))


def recording(name="DTLZ2", n_obj=2, n_var=40):
    """A built-in problem behind a function that keeps every batch it is given."""
    inner, batches = lsmoea.get_problem(name, n_obj, n_var), []

    def function(X):
        batches.append(X)
        return inner.evaluate(X)

    return lsmoea.Problem(function, inner.lower, inner.upper, n_obj=n_obj), batches


def on_line(points, origin, through):
    """Whether the points, where no bound cut them, lie on the line. The box is [0, 1]."""
    direction = through - origin
    for point in points:
        free = (point > 0) & (point < 1)
        if free.any():
            t = (point - origin)[free] @ direction[free] / (direction[free] @ direction[free])
            if not np.allclose(point, np.clip(origin + t * direction, 0, 1), rtol=0, atol=1e-9):
                return False
    return True


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", PAPER_ALGORITHMS)
@pytest.mark.parametrize(("name", "n_obj"), [("DTLZ2", 2), ("LSMOP1", 2), ("WFG4", 3)])
def test_spot_cells_agree_with_the_paper(algorithm, name, n_obj):
    entry = published.by_cell()["IGD", Cell(algorithm, name, n_obj, 500)]
    mean = np.mean([trace(algorithm, name, n_obj, 500, seed).igd for seed in (1001, 1002, 1003)])
    assert abs(mean - float(entry.mean)) < 3 * float(entry.sd)  # the calibration preset is sharper


@pytest.mark.parametrize(
    ("algorithm", "name", "n_obj", "n_var", "low", "high"),
    [
        ("LMOEA-DS", "DTLZ6", 2, 500, 4e-3, 8e-3),
        ("LMOEA-DS", "DTLZ7", 2, 500, 5e-3, 1.1e-2),
        ("LMOEA-DS", "LSMOP5", 2, 500, 0.70, 0.742088),
        ("LMOCSO", "DTLZ1", 2, 500, 1e3, 1e4),
        ("LMOCSO", "DTLZ6", 2, 500, 50, 500),
        ("LSMOF", "DTLZ1", 2, 500, 2.3e-3, 3.2e-3),
        ("LSMOF", "DTLZ5", 2, 2000, 4.6e-3, 6e-3),
        ("LSMOF", "LSMOP5", 2, 500, 0.742085, 0.742095),
        ("LSMOF", "LSMOP8", 2, 500, 0.742085, 0.742095),
        ("LSMOF", "DTLZ7", 2, 500, 0.4427, 0.4431),
        ("LSMOF", "DTLZ7", 3, 500, 0.79, 0.81),
        ("WOF", "DTLZ1", 2, 500, 5e2, 1e4),
        ("WOF", "DTLZ3", 2, 500, 1e3, 2e4),
        ("WOF", "LSMOP3", 3, 2000, 0.8606, 0.8608),
        ("WOF", "LSMOP9", 3, 500, 1.144, 1.146),
        ("WOF", "WFG5", 3, 500, 0.255, 0.30),
        ("WOF-repaired", "DTLZ2", 2, 500, 4e-3, 8e-3),
        ("FDV", "DTLZ1", 2, 500, 2e-3, 4e-3),
        ("FDV", "DTLZ1", 2, 1000, 5, 300),
        ("FDV", "DTLZ2", 2, 1000, 0.04, 0.25),
        ("FDV", "WFG1", 2, 500, 0.4, 0.56),
        ("LSMOEA-DVS", "LSMOP8", 2, 500, 0.742085, 0.742095),
        ("LSMOEA-DVS-c", "DTLZ1", 3, 500, 0.205, 0.213),
        ("LSMOEA-DVS-as-written", "WFG4", 3, 500, 0.18, 0.23),
    ],
)
def test_telltale_values(algorithm, name, n_obj, n_var, low, high):
    assert low < trace(algorithm, name, n_obj, n_var).igd < high


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_repeats_and_deferred_vectors_change_nothing(algorithm):
    """A plain function sees every charged vector, and gives the built-in problem's result."""
    problem, batches = recording("WFG4", 3)
    plain = lsmoea.minimize(problem, algorithm, evaluations=13_000, seed=3)
    fused = lsmoea.minimize(
        lsmoea.get_problem("WFG4", 3, 40), algorithm, evaluations=13_000, seed=3
    )
    assert sum(map(len, batches)) == plain.evaluations == fused.evaluations
    assert_array_equal(plain.X, fused.X)
    assert_array_equal(fused.F, problem.evaluate(fused.X))


def test_reference_vectors():
    assert [len(das_dennis(n_obj, 100)) for n_obj in (2, 3, 8)] == [100, 91, 72]
    assert_array_equal(das_dennis(3, 100)[:2], [[1e-6, 1e-6, 1], [1e-6, 1 / 12, 11 / 12]])


@pytest.mark.parametrize("algorithm", [lsmoea.DVS, lsmoea.LMOEADS])
def test_scikit_learn_back_end(algorithm):
    problem = lsmoea.get_problem("DTLZ2", 3, 20)
    result = lsmoea.minimize(problem, algorithm(kmeans="scikit-learn"), evaluations=10_000, seed=1)
    assert lsmoea.igd(result.F, problem.pareto_front()) < 0.2


class TestDVS:
    def test_samples_lie_on_their_lines(self):
        problem, batches = recording()
        elites = []

        class Spy(lsmoea.DVS):
            def choose_elites(self, *arguments):
                elites.append((chosen := super().choose_elites(*arguments)).X)
                return chosen

        lsmoea.minimize(problem, Spy(), evaluations=101, seed=1)
        assert [len(batch) for batch in batches[:3]] == [100, 900, 300]
        ends = itertools.product([0.0, 1.0, 0.5], elites[0])
        assert all(
            on_line(points, *end)
            for points, end in zip(np.split(batches[1], 30), ends, strict=True)
        )
        for i, points in enumerate(np.split(batches[2], 10)):
            assert any(on_line(points, elites[1][i], other) for other in np.delete(elites[1], i, 0))

    @pytest.mark.parametrize(("name", "clipped"), [("LSMOEA-DVS", True), ("LSMOEA-DVS-i", False)])
    def test_only_the_inside_variant_clips_nothing(self, name, clipped):
        problem, batches = recording()
        lsmoea.minimize(problem, name, evaluations=101, seed=1)
        assert np.isin(np.vstack(batches[1:3]), [0, 1]).any() == clipped

    @pytest.mark.parametrize(
        ("name", "sizes"), [("two", [600, 300]), ("c", [900, 900]), ("r", [900, 300])]
    )
    def test_ablations_leave_out_their_step(self, name, sizes):
        problem, batches = recording()
        lsmoea.minimize(problem, f"LSMOEA-DVS-{name}", evaluations=1500, seed=1)
        assert [len(batch) for batch in batches[1:3]] == sizes

    def test_selection_and_regeneration(self):
        selections = []

        class Spy(lsmoea.DVS):
            def select(self, candidates, vectors):
                chosen = super().select(candidates, vectors)
                selections.append((chosen.F, candidates.without_failures().F, vectors.copy()))
                return chosen

        used = []
        problem = lsmoea.get_problem("DTLZ7", 3, 30)
        result = lsmoea.minimize(
            problem,
            Spy(),
            evaluations=30_000,
            seed=1,
            callback=lambda at: used.append(at.evaluations),
        )
        keeps_dominated = np.array([oracles.dominates(F).any() for F, *_ in selections])
        is_late = np.array(used[1:]) > 15_000
        assert keeps_dominated[~is_late].any() and not keeps_dominated[is_late].any()
        for F, candidates, vectors in selections:
            cosines = oracles.unit(F - candidates.min(axis=0)) @ oracles.unit(vectors).T
            assert len(set(cosines.argmax(axis=1))) == len(F)
        random_halves = [vectors[91:] for *_, vectors in selections]
        changed = [(a != b).any() for a, b in itertools.pairwise(random_halves)]
        assert changed == [count > 15_000 for count in used[1:-1]]
        assert len(result.F) == 91 < len(selections[-1][0])


class TestLMOEADS:
    @pytest.mark.parametrize(
        ("name", "n_obj", "most", "generations"), [("DTLZ2", 2, 920, 170), ("WFG4", 3, 980, 208)]
    )
    def test_sizes_and_costs(self, name, n_obj, most, generations):
        found = trace("LMOEA-DS", name, n_obj, 500, 1001)
        assert 67 <= found.sizes.min() <= found.sizes.max() <= 100
        assert np.diff(found.used).max() <= most
        assert len(found.used) == pytest.approx(generations, abs=6)

    def test_rays_run_from_the_corners_and_the_lower_corner_yields_the_upper(self):
        problem, batches = recording()
        run = lsmoea.Run(problem, 1000, seed=1)
        targets = run.sample(1) + run.landmarks[0]
        lsmoea.LMOEADS().guides(run, targets)
        from_lower, from_itself, from_upper, _ = np.split(batches[0], 4)
        assert on_line(from_lower, 0.0, targets.X[0])
        assert on_line(from_upper, 1.0, targets.X[0])
        assert (from_itself == 1).all()

    def test_an_empty_direction_takes_the_nearest_member_left(self):
        run = lsmoea.Run(lsmoea.Problem(lambda X: X, [0, 0], [1, 1], n_obj=2), 10, seed=1)
        population = run.evaluate([[0, 1], [0.1, 0.9], [1, 0], [0.8, 0.1]])
        chosen = lmoea_ds.representatives(population, np.array([[1, 0.0], [0, 1], [1, 1]]))
        assert chosen.F.tolist() == [[0.8, 0.1], [0.1, 0.9], [0, 1]]


class TestLMOCSO:
    @pytest.mark.parametrize(("name", "n_obj", "vectors"), [("DTLZ2", 2, 100), ("WFG4", 3, 91)])
    def test_swarm_is_nearly_full_and_keeps_dominated_members(self, name, n_obj, vectors):
        found = trace("LMOCSO", name, n_obj, 500, 1001)
        assert (
            1 <= found.sizes.min() < vectors - 3 < found.sizes.mean() < found.sizes.max() <= vectors
        )
        assert_array_equal(np.diff(found.used), np.maximum(2, found.sizes[:-1] // 2 * 2))
        assert 0.05 < oracles.dominates(found.result.F).any(axis=0).mean() < 0.7

    def test_a_particle_at_rest_moves_on_the_line_through_its_pair(self):
        run = lsmoea.Run(recording()[0], 10, seed=1)
        rows = run.sample(1) + run.adopt(np.zeros(40)) + run.sample(3)
        swarm.follow(run.pool.X, *rows.ids[:, None], run.box, 40, run.random.state)
        assert on_line(rows.X[3:4], rows.X[0], rows.X[2])


class TestLSMOF:
    @pytest.mark.parametrize(
        ("name", "n_obj", "round_cost", "generations"),
        [("DTLZ2", 2, 7800, 563), ("WFG4", 3, 10_200, 775)],
    )
    def test_exact_counts(self, name, n_obj, round_cost, generations):
        found = trace("LSMOF", name, n_obj, 500, 1001)
        assert np.diff(found.used).tolist() == [round_cost] * 12 + [100] * generations
        assert set(found.sizes) == {100}

    @pytest.mark.parametrize("n_obj", [2, 3, 4])
    def test_scores_never_fall(self, n_obj):
        run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj, 30), 10**6, seed=1)
        search = lsmof.WeightSearch(run, run.initial_population(100), 10, 30)
        scores = [search.scores.copy()]
        for _ in range(5):
            search.sweep()
            scores.append(search.scores.copy())
        assert np.diff(scores, axis=0).min() == 0 < np.diff(scores, axis=0).max()
        assert_array_equal(
            search.scores, search.score(search.decode(search.weights, search.F * np.nan))
        )

    def test_the_upper_ray_through_the_lower_corner_ends_at_the_centre(self):
        run = lsmoea.Run(recording()[0], 10**6, seed=1)
        search = lsmof.WeightSearch(run, run.evaluate([run.lower]), 1, 4)
        assert_allclose(search.rays.points(np.array([1]), np.array([search.limit])).X, 0.5)


class TestWOF:
    def test_transformation(self):
        run = lsmoea.Run(lsmoea.Problem(lambda X: X[:, :2], -1, 3, n_var=11, n_obj=2), 10, seed=1)
        pivot = run.sample(1)
        weights = np.array([[1.0] * 4, [0] * 4, [2] * 4, [0.3, 1.7, 0.9, 1.2]])
        (x,), moved = pivot.X, wof.Groups(run, pivot).transform(pivot, weights).X
        w = weights[3][np.minimum(x.argsort().argsort() // 2, 3)]
        assert_allclose(
            moved,
            [x, run.lower, run.upper, np.where(w > 1, x + (w - 1) * (3 - x), w * (x + 1) - 1)],
        )

    def test_population_and_cycles(self):
        found = trace("WOF", "DTLZ2", 2, 500, 1001)
        assert set(found.sizes) == {100}
        assert 15 <= (np.diff(found.used) > 1000).sum() <= 18
        assert 0 < found.result.evaluations - 150_000 < 1000

    @pytest.mark.parametrize("seed", range(5))
    def test_the_faulty_search_tries_one_point_a_generation(self, seed):
        problem, batches = recording()
        run = lsmoea.Run(problem, 10**6, seed=seed)
        pivot = run.sample(1)
        lsmoea.WOF().search_weights(run, wof.Groups(run, pivot), pivot)
        assert [len(batch) for batch in batches[:3]] == [10, 1, 9]
        assert all(len(np.unique(batch, axis=0)) == 1 for batch in batches[1:])
        assert len(np.unique(np.vstack(batches), axis=0)) <= 59
        assert 500 <= run.evaluations < 5310

    def test_too_few_distinct_candidates_are_refilled(self):
        run = lsmoea.Run(recording()[0], 10**6, seed=1)
        merged = lsmoea.WOF().merge(run, run.initial_population(3)[np.arange(200) % 3])
        assert (len(merged), run.evaluations) == (100, 3 + 98)


class TestFDV:
    @pytest.mark.parametrize(
        ("budget", "stages"), [(150_000, [900, 300, 299]), (200_000, [1200, 400, 399])]
    )
    def test_generations_on_each_grid(self, budget, stages):
        def function(X):
            on_grid = [
                np.allclose(X * cells, np.round(X * cells), rtol=0, atol=1e-9)
                for cells in (10, 100)
            ]
            grids.append(2 - sum(on_grid))
            return np.random.default_rng(len(grids)).random(
                (len(X), 2)
            )  # so that it never converges

        grids, problem = [], lsmoea.Problem(function, 0, 1, n_var=8, n_obj=2)
        assert lsmoea.minimize(problem, "FDV", evaluations=budget, seed=1).evaluations == budget
        assert grids == [2, *np.repeat([0, 1, 2], stages)]
