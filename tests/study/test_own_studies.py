"""A researcher's study, from its configuration to its files, in this process."""

import json
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
from workflows import write_outputs

import lsmoea
from lsmoea.paper.workflow.plan import Plan

ROW = {"tables": 5, "problems": "DTLZ2", "objectives": 2, "dimensions": 500}
UNKNOWN_FRONT = """
import numpy as np, lsmoea
def f(X):
    return np.column_stack([X[:, 0], X[:, 1:].mean(axis=1) - X[:, 0] ** 2])
problem = lsmoea.Problem(f, 0, 1, n_var=4, maximize=[False, True])
never = lsmoea.Problem(f, 0, 1, n_var=4, constraints=lambda X: 1 + X[:, :1])
"""


@pytest.fixture
def study(root, tmp_path, monkeypatch):
    """Makes all outputs of a configuration, and returns their folder."""
    monkeypatch.chdir(tmp_path)

    def make(**config):
        write_outputs(plan := Plan.from_config(config, root))
        return plan.folder

    return make


def test_every_key_reaches_its_files(study):
    small = ROW | {"dimensions": [30, 40], "seeds": 4, "evaluations": 1000, "plots": "convergence"}
    folder = study(
        **small,
        algorithms="FDV,LSMOEA-DVS",
        sweep={"LSMOEA-DVS": {"mu": [2, 5]}},
        plot_rows=[["DTLZ2", 2, 40]],
        indicators="igd,igd_plus,seconds",
        strict_budget=True,
        alpha=0.1,
        correction="holm",
    )
    runs = pd.read_csv(folder / "runs.csv").set_index(["algorithm", "problem", "M", "D", "seed"])
    assert list(runs) == ["evaluations", "igd", "hv", "igd_plus", "cpu_seconds"]
    assert len(runs) == 32 and runs.evaluations.max() == 1000
    problem = lsmoea.get_problem("DTLZ2", 2, 30)
    F = lsmoea.minimize(problem, lsmoea.DVS(mu=5), evaluations=1000, seed=3, strict_budget=True).F
    score = runs.igd_plus["LSMOEA-DVS mu=5", "DTLZ2", 2, 30, 3]
    assert score == pytest.approx(lsmoea.igd_plus(F, problem.pareto_front()))
    tests = pd.read_csv(folder / "tables/tests.csv")
    assert len(tests) == 3 * 2 * 3 and (tests.p_adjusted > tests.p).any()
    assert ((tests.mark != "=") <= (tests.p_adjusted < 0.1)).all()
    stems = {path.stem for path in folder.glob("tables/*.md")}
    assert stems == {"table05", "dtlz_igd_plus", "dtlz_seconds", "friedman"}
    assert {path.stem for path in folder.glob("figures/*")} == {"convergence", "sweep"}
    assert list(pd.read_csv(folder / "figures/sweep.csv").setting) == [2, 5, 10]
    assert set(pd.read_csv(folder / "figures/convergence.csv").D) == {40}


def test_a_table_says_what_was_used_beyond_the_budget(study):
    folder = study(**ROW, algorithms="FDV,LSMOEA-DVS", seeds=2, evaluations=2000, report=False)
    used = pd.read_csv(folder / "runs.csv").groupby("algorithm").evaluations.max()
    assert used["FDV"] == 2000 < used["LSMOEA-DVS"]
    table = (folder / "tables/table05.md").read_text()
    assert f"budget of 2,000 they used up to {used['LSMOEA-DVS']:,} (LSMOEA-DVS)." in table


@pytest.mark.filterwarnings("ignore:No feasible solution")
def test_an_unknown_front_is_pooled_from_all_runs(study):
    Path("unknown.py").write_text(UNKNOWN_FRONT)
    own = {"P": "unknown.py:problem", "Never": "unknown.py:never"}
    config = {"algorithms": "FDV,NSGA-II", "seeds": 2, "evaluations": 300, "tables": []}
    folder = study(custom_problems=own, problems="P,Never", **config)
    exec(UNKNOWN_FRONT, names := {})
    fronts = [
        lsmoea.minimize(names["problem"], name, evaluations=300, seed=seed).F * [1, -1]
        for name in ("FDV", "NSGA-II")
        for seed in (1, 2)
    ]
    pooled = moocore.filter_dominated(np.concatenate(fronts))
    runs = pd.read_csv(folder / "runs.csv")
    assert list(runs[runs.problem == "P"].igd) == pytest.approx(
        [lsmoea.igd(F, pooled) for F in fronts]
    )
    assert set(runs[runs.problem == "Never"].igd) == {np.inf}
    texts = [folder / "runs.csv", *folder.glob("tables/*"), *folder.glob("figures/*.csv")]
    assert {"custom_hv.md", "fronts.csv", "posthoc.csv"} < {path.name for path in texts}
    filled = [path for path in texts if path.read_text().count("\n") > 1]
    assert [path.name for path in filled if "No true front" not in path.read_text()] == []


@pytest.mark.parametrize(
    ("more", "is_served"),
    [
        ({}, True),
        ({"plots": "ranks"}, True),
        ({"plots": "fronts"}, False),
        ({"plots": "convergence"}, False),
        ({"plots": "fronts", "problems": "DTLZ7", "dimensions": 1000}, True),
        ({"indicators": "igd,igd_plus"}, False),
        ({"indicators": "seconds"}, False),
        ({"strict_budget": True}, False),
    ],
)
def test_an_archived_run_serves_where_it_holds_what_is_asked_for(root, more, is_served):
    plan = Plan.from_config(ROW | {"algorithms": "FDV", "reuse": "archive"} | more, root)
    assert len(plan.tasks) == (0 if is_served else 1)


def test_the_report_takes_the_marks_of_another_test_and_says_so(study):
    config = ROW | {"seeds": 5, "reuse": "archive", "algorithms": "FDV,LSMOEA-DVS"}
    report = study(**config, alpha=0.001) / "paper_check"
    cells = pd.read_csv(report / "cells.csv").query("runs > 0 and algorithm == 'FDV'")
    assert list(cells.mark) == ["=", "="] and (cells.p < 0.05).all()
    assert "p \\< 0.001 without Holm" in (report / "README.md").read_text(encoding="utf-8")


def test_a_report_ignores_other_budgets_and_keeps_names_as_text(archived, project, monkeypatch):
    monkeypatch.chdir(project)
    own = {"<b>[x](y)": {"source": "FDV", "parameters": {"rate": 0.7}}}
    config = {"tables": 5, "problems": "DTLZ2", "evaluations": 999, "custom_algorithms": own}
    plan = Plan.from_config({**config, "report": True, "plots": []}, project)
    write_outputs(
        plan, archived.records.only((cell, 1) for cell in plan.study.cells), ["paper_check"]
    )
    report = plan.output / "paper_check"
    assert json.loads((report / "summary.json").read_bytes())["runs"] == 0
    assert "&lt;b&gt;[x](y) with" in (report / "report.html").read_text(encoding="utf-8")
