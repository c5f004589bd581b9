"""What could go wrong in silence: NaN variables, `sys.exit`, and too large a box for HV."""

import sys
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

import lsmoea
from lsmoea.cli import main
from lsmoea.paper.workflow.plan import Plan
from lsmoea.problems import PROBLEMS


def test_an_algorithm_that_makes_nan_variables_is_warned_once():
    class Careless(lsmoea.Algorithm):
        def search(self, run):
            while True:
                yield run.evaluate([[0.5, np.nan, 0.5]])

    with pytest.warns(RuntimeWarning, match="NaN variables") as caught:
        result = lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 3), Careless(), evaluations=5)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.X.tolist() == [[0.5, 1, 0.5]]


def test_an_exit_in_a_function_still_exits_but_is_named():
    problem = lsmoea.Problem(lambda X: sys.exit(0), 0, 1, n_var=2, n_obj=2)
    cause = r"test_warnings.py, line \d+, called sys.exit\(0\)"
    with pytest.warns(RuntimeWarning, match=cause), pytest.raises(SystemExit):
        lsmoea.minimize(problem, evaluations=100)


@pytest.mark.filterwarnings("ignore:The run was cut short")
@pytest.mark.parametrize(
    "last", ["sys.exit()", "problem = lsmoea.Problem(lambda X: sys.exit(), [0], [1], n_obj=2)"]
)
def test_an_exit_in_a_users_file_is_an_error_of_the_command(tmp_path, last):
    (file := tmp_path / "plant.py").write_text(f"import sys, lsmoea\n{last}\n")
    arguments = ["run", f"{file}:problem", "-e", "100", "-o", str(tmp_path / "out")]
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code == 1
    assert "plant.py, line 2, called sys.exit()" in done.output


def test_an_exit_in_a_users_file_is_an_error_of_the_plan(tmp_path, root):
    (file := tmp_path / "script.py").write_text(
        "import argparse\nargparse.ArgumentParser().exit(3)"
    )
    with pytest.raises(lsmoea.InputError, match=r"script.py, line 2, called sys.exit\(3\)"):
        Plan.from_config({"custom_problems": {"P": f"{file}:problem"}}, root)


def test_hv_warns_of_a_box_that_dwarfs_the_front():
    front = [[0, 10_001], [1, 10_000]]
    with pytest.warns(RuntimeWarning, match="In objective 2 the front spans only 0.0091%"):
        lsmoea.hv(front, front)
    with warnings.catch_warnings(action="error"):
        for name in (name for name in PROBLEMS if name[:3] in ("DTL", "LSM", "WFG")):
            if "-" not in name:
                true = lsmoea.get_problem(name, 2).pareto_front()
                lsmoea.hv(true[:2], true)
