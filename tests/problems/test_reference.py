"""Every row of the reference values for problems, fronts and indicators."""

import itertools

import numpy as np
import pytest
import reference

import lsmoea

NAMES = list(dict.fromkeys(row["problem"] for row in reference.rows("fronts.csv")))


def rows_of(file, name):
    found = [row for row in reference.rows(file) if row["problem"] == name]
    assert found
    return found


@pytest.mark.parametrize("name", NAMES)
def test_objectives(name):
    by_size = itertools.groupby(
        rows_of("objectives.csv", name), lambda r: (int(r["M"]), int(r["D"]))
    )
    for (n_obj, n_var), rows in by_size:
        problem = lsmoea.get_problem(name, n_obj=n_obj, n_var=n_var)
        vectors = reference.vectors(name, n_obj, problem.upper)
        for row in rows:
            assert problem.n_var == int(row["D_used"])
            expected = [float(row[f"f{m + 1}"]) for m in range(n_obj)]
            found = problem.evaluate([vectors[row["point"]]])[0]
            assert found == pytest.approx(expected, rel=1e-9, abs=1e-9), row


@pytest.mark.parametrize("name", NAMES)
def test_fronts(name):
    for row in rows_of("fronts.csv", name):
        front = lsmoea.get_problem(name, n_obj=int(row["M"])).pareto_front()
        assert len(front) == int(row["size"])
        for statistic in ("min", "max", "mean"):
            expected = [float(row[f"{statistic}{m + 1}"]) for m in range(front.shape[1])]
            assert getattr(np, statistic)(front, axis=0) == pytest.approx(
                expected, abs=1e-10, rel=0
            )
        assert lsmoea.hv(front, front) == pytest.approx(float(row["hv"]), abs=1e-10, rel=0)


@pytest.mark.parametrize("name", NAMES)
def test_indicators(name):
    for row in rows_of("indicators.csv", name):
        front = lsmoea.get_problem(name, n_obj=int(row["M"])).pareto_front()
        points = reference.point_set(row["set"], name, int(row["M"]))
        assert len(points) == int(row["points"])
        assert len(lsmoea.kernels.dominance.first_front(points)) == int(row["nondominated"])
        assert lsmoea.igd(points, front) == pytest.approx(float(row["igd"]), abs=1e-10, rel=0), row
        volume = lsmoea.hv(points, front, warn_if_rescaled=False)
        assert volume == pytest.approx(float(row["hv"]), abs=1e-10, rel=0), row
