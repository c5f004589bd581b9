"""Jacobians that are sparse, undefined, or wrong and then corrected."""

import numpy as np
import pytest
import scipy.sparse
from cases import assert_same, bowls, problem

from lsmoea import InputError, minimize

RUN = {"algorithm": "auto", "evaluations": 100, "seed": 1}
FAULTS = {"a sign": lambda X: -jacobian(X), "a row too few": lambda X: jacobian(X)[:, :1]}


def jacobian(X):
    return np.stack([2 * (X - 1), 2 * (X - 3)], axis=-2)


@pytest.mark.parametrize("wrong", FAULTS.values(), ids=FAULTS)
def test_a_corrected_jacobian_goes_on_with_the_journal(wrong, tmp_path):
    with pytest.raises(InputError, match="jacobian"):
        minimize(problem(jacobian=wrong), **RUN, journal=tmp_path / "j")
    result = minimize(problem(jacobian=jacobian), **RUN, journal=tmp_path / "j")
    assert_same(result, minimize(problem(jacobian=jacobian), **RUN))


def test_a_wrong_jacobian_that_a_killed_run_has_recorded_is_dropped(tmp_path):
    calls, run = [], RUN | {"journal": tmp_path / "j"}

    def killed(X):
        if calls:
            raise KeyboardInterrupt
        return bowls(X)

    with pytest.raises(KeyboardInterrupt):
        minimize(problem(killed, jacobian=lambda X: calls.append(X) or -jacobian(X)), **run)
    with pytest.raises(InputError, match="corrected already, the same call goes on"):
        minimize(problem(jacobian=jacobian), **run, trust_journal=True)
    result = minimize(problem(jacobian=jacobian), **run)
    assert_same(result, minimize(problem(jacobian=jacobian), **RUN))


@pytest.mark.parametrize("sparse", [scipy.sparse.csr_matrix, scipy.sparse.coo_array])
def test_sparse_matrices_give_the_run_of_dense_ones(sparse):
    dense = minimize(problem(jacobian=jacobian), **RUN)
    listed = problem(jacobian=lambda X: [sparse(jacobian(x)) for x in X])
    single = problem(jacobian=lambda x: sparse(jacobian(x)), vectorized=False)
    assert_same(minimize(listed, **RUN), dense)
    assert_same(minimize(single, **RUN), dense)
    with pytest.raises(InputError, match="one dense or sparse matrix for each vector"):
        minimize(problem(jacobian=lambda X: sparse(jacobian(X[0]))), **RUN)


@pytest.mark.parametrize(
    ("undefined", "message"),
    [
        (lambda X: jacobian(X) * [1, np.nan, 1, 1], "NaN or infinite derivatives"),
        (lambda X: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_an_undefined_jacobian_is_named_and_the_objectives_are_not_blamed(undefined, message):
    with pytest.warns(RuntimeWarning) as caught:
        result = minimize(problem(jacobian=undefined), **RUN, on_error="skip")
    (text,) = (str(warning.message) for warning in caught)
    assert text.startswith(f"{result.failures} call(s) of jacobian") and message in text
