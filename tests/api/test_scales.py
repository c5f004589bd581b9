"""Each column has its own scale, in the check of a journal and in that of a result as x0."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lsmoea
from lsmoea import InputError, Problem, minimize

RUN = {"algorithm": lsmoea.NSGA2(population_size=10), "evaluations": 60, "seed": 1}


def scaled(scales, shifts, noise=None):
    """Two objectives and two constraints. Its code stays the same when `shifts` is edited."""

    def function(X):
        values = np.column_stack([1 + X[:, 0], 2 - X[:, 0] + X[:, 1], X - 2]) + shifts
        return scales * (values if noise is None else values + noise(values.shape))

    return Problem(function, [0, 0], [1, 1], n_obj=2, constraints=2)


def notices_a_change(problem, edit):
    """By a journal, and by x0."""
    with tempfile.TemporaryDirectory() as folder:
        journal = Path(folder, "journal")
        first = minimize(problem, **RUN, journal=journal, callback=lambda at: at.generation == 3)
        edit()
        with warnings.catch_warnings(record=True, action="always") as caught:
            minimize(problem, **RUN, x0=first)
        by_x0 = any("seems to have changed" in str(warning.message) for warning in caught)
        try:
            minimize(problem, **RUN, journal=journal)
        except InputError as error:
            return "is of another problem" in str(error), by_x0
        return False, by_x0


@settings(max_examples=25)
@given(
    exponents=st.lists(st.integers(-6, 14), min_size=4, max_size=4),
    column=st.integers(0, 3),
    shift=st.sampled_from([0, 1e-10, 1e-3, 0.05]),
)
def test_whether_a_change_is_noticed_depends_on_its_own_column_alone(exponents, column, shift):
    shifts = np.zeros(4)
    problem = scaled(10.0 ** np.array(exponents), shifts)
    assert notices_a_change(problem, lambda: shifts.put(column, shift)) == (shift > 1e-6,) * 2


@pytest.mark.parametrize("shift", [0, 0.05])
def test_noise_in_an_objective_hides_no_change_in_a_constraint(shift):
    shifts, rng = np.zeros(4), np.random.default_rng(1)
    problem = scaled(1, shifts, lambda shape: rng.normal(0, [0.1, 0.1, 0, 0], shape))
    assert notices_a_change(problem, lambda: shifts.put(3, shift)) == (shift > 0,) * 2


def test_a_constraint_in_tiny_units_has_its_own_scale():
    shifts = np.zeros(4)
    problem = scaled(np.array([1, 1, 1, 1e-12]), shifts)
    assert notices_a_change(problem, lambda: shifts.put(3, 0.4)) == (True, True)


def test_a_limit_that_has_moved_beside_large_objectives(tmp_path):
    limit = [0.10]
    problem = Problem(
        lambda X: 1e8 * (1 + X), [0, 0], [1, 1], constraints=lambda X: limit - X[:, 1:]
    )
    minimize(problem, **RUN, journal=tmp_path / "j", callback=lambda at: at.generation == 3)
    limit[0] = 0.15
    with pytest.raises(InputError, match="is of another problem"):
        minimize(problem, **RUN, journal=tmp_path / "j")
