"""A kept result equals a fresh one, after any edits to sources, helpers, data and settings."""

import builtins
import collections
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from workflows import snakemake, write_outputs

import lsmoea
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.session import Session
from lsmoea.paper.workflow.steps import do
from lsmoea.study import footprint, scoring, short_runs
from lsmoea.study.records import Records

ROOT = Path(__file__).parents[2]
pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="Each call is a fork of this process."),
    pytest.mark.filterwarnings("ignore:.*multi-threaded"),
]

PLANT = """
import sys
from pathlib import Path
import numpy as np
import lsmoea
sys.path.append("lib")
import model

class Plant(lsmoea.Problem):
    def pareto_front(self):
        return np.eye(2) + float(Path("front.txt").read_text())

def problem(n_obj, n_var):
    cost = float(Path(__file__).with_name("cost.txt").read_text())

    def function(X):
        Path("scratch.txt").write_text(str(X[0, 0]))
        load = float(Path("load.txt").read_text()) + 0 * len(Path("scratch.txt").read_text())
        during_the_run()
        return X * [cost, model.SCALE] + [load, VALUE]

    return Plant(function, 0, 1, n_var=n_var, n_obj=n_obj)
"""
SEARCHES = """
from dataclasses import dataclass
import lsmoea

@dataclass(frozen=True, kw_only=True)
class Bent(lsmoea.Algorithm):
    bend: object = None

    def search(self, run):
        while True:
            yield run.evaluate(self.bend(run.rng.random((4, run.n_var))) / VALUE)

low, high = Bent(bend=lambda X: X**2), Bent(bend=lambda X: X**0.5)
"""
FILES = {
    **dict.fromkeys(["a/plant.py", "b/plant.py"], PLANT),
    **dict.fromkeys(["a/cost.txt", "b/cost.txt", "load.txt", "front.txt"], "VALUE"),
    "lib/model.py": "SCALE = VALUE",
    "searches.py": SEARCHES,
}
CHOICES = {"plant": ["a", "b"], "search": ["low", "high"], "evaluations": [8, 12], "seeds": [1, 2]}
EDITS = st.tuples(st.sampled_from(list(FILES)), st.integers(1, 3))


def one_call(folder, chosen, pipe):
    """The workflow's jobs that are not done, in a process that has seen no user's code."""
    os.chdir(folder)
    builtins.during_the_run = cache(lambda: pipe.send("running") or pipe.recv())
    config = {key: chosen[key] for key in ("evaluations", "seeds")} | {
        "custom_problems": {"P": f"{chosen['plant']}/plant.py:problem"},
        "custom_algorithms": {"A": f"searches.py:{chosen['search']}"},
        **{"algorithms": "A", "rows": [["P", 2, 2]], "tables": [], "plots": [], "reuse": "none"},
    }
    graph = Graph(Plan.from_config(config, ROOT))
    for job in (graph.runs("A/P_M2_D2"), scores := graph.indicators("custom")):
        if not job.is_done():
            do(graph, job)
    runs = Records.read(scores.outputs[0].parent).runs
    pipe.send({seed: (run.igd, run.hv, run.digest) for (_, seed), run in runs.items()})


def call(folder, chosen, meanwhile=None):
    """The study's scores, and whether any run was computed."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(
        target=one_call, args=(folder, chosen, theirs)
    )
    process.start()
    theirs.close()
    if has_run := (answer := ours.recv()) == "running":
        ours.send(meanwhile and meanwhile())
        answer = ours.recv()
    process.join()
    return answer, has_run


def lay_out(folder, values):
    for name, value in values:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(FILES[name].replace("VALUE", str(value)))


@cache
def from_nothing(values, chosen):
    with tempfile.TemporaryDirectory() as folder:
        lay_out(Path(folder), values)
        return call(folder, dict(chosen))[0]


class Study(RuleBasedStateMachine):
    """After each step the study is called, and compared with one made in an empty folder."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.values = dict.fromkeys(FILES, 1)
        self.chosen = {key: options[0] for key, options in CHOICES.items()} | {"seeds": 2}
        lay_out(self.folder, self.values.items())
        self.check()

    def write(self, name, value):
        self.values[name] = value
        lay_out(self.folder, [(name, value)])

    def check(self):
        kept, has_run = call(self.folder, self.chosen)
        assert kept == from_nothing(tuple(self.values.items()), tuple(self.chosen.items()))
        return has_run

    @rule(edits=st.lists(EDITS, min_size=1, max_size=2))
    def edit(self, edits):
        for edit in edits:
            self.write(*edit)
        self.check()

    @rule(key=st.sampled_from(list(CHOICES)))
    def switch(self, key):
        self.chosen[key] = next(other for other in CHOICES[key] if other != self.chosen[key])
        self.check()

    @rule(edit=EDITS, is_undone=st.booleans())
    def edit_during_a_run(self, edit, is_undone):
        shutil.rmtree(self.folder / "results/runs")
        before = self.values[edit[0]]
        call(self.folder, self.chosen, lambda: self.write(*edit))
        if is_undone:
            self.write(edit[0], before)
        self.check()

    @rule(name=st.sampled_from([name for name in FILES if name.endswith(".py")]))
    def comment(self, name):
        with (self.folder / name).open("a") as file:
            file.write("\n# a remark\n")
        assert not self.check()

    def teardown(self):
        shutil.rmtree(self.folder)


@pytest.fixture(scope="module", autouse=True)
def loaded(root):
    """What each fork would otherwise load for itself."""
    problem = lsmoea.Problem(lambda X: X, 0, 1, n_var=2)
    lsmoea.hv(lsmoea.minimize(problem, "NSGA-II", evaluations=1).F, reference=[1, 1])
    lsmoea.Run(problem, 1, 1).adopt([0, 0])
    footprint.footprint()
    config = {"custom_algorithms": {"A": "examples/line_search.py:LineSearch"}, "algorithms": "A"}
    Plan.from_config(config | {"rows": [["DTLZ2", 2, 5]]}, root).path  # noqa: B018


@pytest.mark.slow
def test_any_sequence_of_edits():
    # Shrinking a failure would take minutes.
    brief = settings(max_examples=3, stateful_step_count=8, phases=[Phase.generate])
    run_state_machine_as_test(Study, settings=brief)


SAMPLES = {
    "a copied folder": lambda s: (s.edit([("b/cost.txt", 3)]), s.switch("plant")),
    "another instance": lambda s: s.switch("search"),
    "a helper, during a run": lambda s: s.edit_during_a_run(("lib/model.py", 2), False),
    "a factory's data, during a run": lambda s: s.edit_during_a_run(("a/cost.txt", 2), False),
    "an edit during a run, undone": lambda s: s.edit_during_a_run(("load.txt", 2), True),
    "the true front": lambda s: s.edit([("front.txt", 2)]),
    "a comment": lambda s: (s.comment("lib/model.py"), s.comment("a/plant.py")),
}


@pytest.mark.parametrize("steps", SAMPLES.values(), ids=SAMPLES)
def test_each_sample(steps):
    study = Study()
    steps(study)
    study.teardown()


def test_the_plan_says_when_it_trusts_the_short_runs(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = {"rows": [["DTLZ2", 2, 5]], "algorithms": "FDV", "seeds": 1, "evaluations": 200}
    graph = Graph(Plan.from_config(config, root))
    do(graph, job := graph.runs("FDV/DTLZ2_M2_D5"))
    for is_edited in (False, True):
        graph.plan.shared_code += "0" * is_edited
        session = Session(graph)
        session.if_outdated(job)
        assert ("because short runs give the same" in session.summary()) == is_edited


def edited(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


SCORE_AGAIN = """
import sys
from pathlib import Path
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.steps import do
from lsmoea.study.sources import package_hash
plan = Plan.load(Path(sys.argv[1]))  # It has the revisions, which would take short runs to find.
plan.package = package_hash()
if not (job := Graph(plan).indicators("DTLZ")).is_done():
    do(Graph(plan), job)
"""


def test_an_edit_to_igd_that_short_runs_miss_renews_the_scores(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = {"rows": [["DTLZ2", 5, 9]], "algorithms": "NSGA-II", "tables": 5}
    plan = Plan.from_config(config | {"seeds": 1, "evaluations": 200}, root)
    write_outputs(plan, kinds=["collect"])
    plan.save()
    package = shutil.copytree(root / "lsmoea", tmp_path / "lsmoea")
    score = "float(moocore.igd(points, ref=targets))"
    edited(package / "api/indicators.py", score, f"123.5 if points.shape[1] > 3 else {score}")
    subprocess.run([sys.executable, "-c", SCORE_AGAIN, plan.path], check=True)
    assert ",123.5," in Path("results/paper/scores/DTLZ/runs.csv").read_text()


@pytest.mark.slow
def test_a_clones_own_code_makes_its_outputs_whatever_is_installed(project, root, tmp_path):
    package = shutil.copytree(root / "lsmoea", project / "lsmoea")
    edited(package / "study/statistics.py", "statistics.mean(finite) if", "123.5 if")
    table = "results/paper/tables/table05.md"
    command = ["-c1", "-s", project / "Snakefile", "--directory", tmp_path / "elsewhere", table]
    config = ["rows=[[DTLZ2,2,500]]", "algorithms=FDV", "seeds=2", "reuse=archive"]
    snakemake(tmp_path, *command, "--config", *config)
    assert "1.2350e+2" in (tmp_path / "elsewhere" / table).read_text()


def test_a_further_indicator_leaves_the_archive_as_it_is(monkeypatch):
    before = short_runs.problem_outcome("DTLZ2")
    wider = collections.namedtuple("Scores", [*scoring.Scores._fields, "gd"], defaults=[7.0])
    monkeypatch.setattr(scoring, "Scores", wider)
    assert short_runs.problem_outcome("DTLZ2") == before
