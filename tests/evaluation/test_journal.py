"""Resuming from a journal, in Python and with `lsmoea run`."""

import errno
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import psutil
import pytest
from cases import Counted, Gaussian, assert_same, bowls, every_algorithm, limits, problem
from click.testing import CliRunner
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize
from lsmoea.cli import main
from lsmoea.study.model import AlgorithmSource, Cell, ProblemSource
from lsmoea.study.records import Records
from lsmoea.study.store import Task

RUN = {"algorithm": "NSGA-II", "evaluations": 500, "seed": 1}
posix_only = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals, or sets a limit")


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "new folder" / "run.journal"


@every_algorithm
@pytest.mark.parametrize("vectorized", [True, False])
def test_a_broken_run_resumes_to_the_same_bits(algorithm, vectorized, journal):
    run = {"algorithm": algorithm, "evaluations": 2500, "seed": 1}
    function = Counted(1150, KeyboardInterrupt())
    task = problem(function, vectorized=vectorized, constraints=limits)
    with pytest.raises(KeyboardInterrupt):
        minimize(task, **run, journal=journal)
    result = minimize(task, **run, journal=journal)
    assert_same(result, minimize(problem(constraints=limits), **run))
    assert function.seen == result.evaluations + 2  # Two recorded values were checked.


def test_a_finished_run_costs_only_the_check_of_two_vectors(journal, capsys):
    task = problem(lambda X: print(len(X)) or bowls(X))
    first = minimize(task, "LSMOF", evaluations=500, journal=journal)
    assert capsys.readouterr().out
    again = minimize(task, "LSMOF", evaluations=500, journal=journal)  # the seed is the journal's
    assert_same(again, first)
    assert capsys.readouterr().out == "1\n1\n"
    assert journal.stat().st_size < 1000 + 22 * first.evaluations


def test_a_built_in_problem(journal):
    task = lsmoea.get_problem("LSMOP1", 2, 100)
    minimize(task, evaluations=5000, seed=1, journal=journal, callback=lambda at: at.generation)
    resumed = minimize(task, evaluations=5000, seed=1, journal=journal)
    assert_same(resumed, minimize(task, evaluations=5000, seed=1))


def test_each_call_under_a_time_limit_gets_further(journal):
    run, used = RUN | {"algorithm": lsmoea.NSGA2(population_size=4), "evaluations": 12}, []
    while len(used) < 12:
        result = minimize(problem(), **run, journal=journal, seconds=1e-9)
        used.append(result.evaluations)
    assert used == list(range(1, 13))
    assert_same(result, minimize(problem(), **run))


def test_a_journal_cut_at_any_byte_resumes(journal):
    run = RUN | {"algorithm": lsmoea.NSGA2(population_size=4), "evaluations": 8}
    expected = minimize(problem(), **run, journal=journal)
    whole = journal.read_bytes()
    cuts = [whole[:end] for end in [0, 5, 100, *range(whole.index(b"\n"), len(whole))]]
    for torn in [*cuts, whole[:-9] + bytes(4096), whole[:-1] + bytes([whole[-1] ^ 1])]:
        journal.write_bytes(torn)
        assert_same(minimize(problem(), **run, journal=journal), expected)
        assert journal.read_bytes() == whole


def scaled(factor):
    settings = {"weights": np.array([1.0, factor])}
    return lambda X: bowls(X) * settings["weights"]


@pytest.mark.parametrize(
    ("task", "changes", "message"),
    [
        (problem(scaled(1)), {"seed": 2}, r"seed \(1, not 2\)"),
        (problem(scaled(1)), {"algorithm": "FDV"}, "algorithm"),
        (problem(scaled(1)), {"algorithm": lsmoea.NSGA2(population_size=50)}, "size=50"),
        (problem(scaled(1)), {"evaluations": 600}, "evaluations"),
        (problem(scaled(1)), {"x0": [1, 1, 1, 1]}, "x0"),
        (problem(scaled(1), n_var=5), {}, "number of variables"),
        (lsmoea.Problem(scaled(1), -1, 6, n_var=4), {}, "bounds"),
        (problem(scaled(1), maximize=True), {}, "maximize"),
        (problem(scaled(1), integrality=True), {}, "integrality"),
        (problem(scaled(1), constraints=limits), {}, "constraints"),
        (problem(scaled(1), name="other"), {}, "name"),
        (problem(scaled(1.001)), {}, "another problem"),
        (problem(lambda X: bowls(X) + 1), {}, "another problem"),
        (problem(lambda X: X), {}, "another problem"),
    ],
)
def test_a_journal_of_another_run_is_refused_and_kept(task, changes, message, journal):
    minimize(problem(scaled(1)), **RUN, journal=journal)
    journal.write_bytes(before := journal.read_bytes()[:-5])
    with pytest.raises(InputError, match=message):
        minimize(task, **RUN | changes, journal=journal, callback=lambda at: 1 / 0)
    assert journal.read_bytes() == before


def test_an_edited_algorithm_is_judged_by_the_vectors_that_it_asks_for(journal, monkeypatch):
    run = RUN | {"algorithm": Gaussian()}
    minimize(problem(), **run, journal=journal)
    monkeypatch.setattr(Gaussian, "finish", lambda self, population: population[:1])
    assert len(minimize(problem(), **run, journal=journal).X) == 1
    monkeypatch.setattr(Gaussian, "search", lsmoea.NSGA2.search)
    with pytest.raises(InputError, match="is not the one recorded"):
        minimize(problem(), **run, journal=journal)


def test_an_algorithm_that_does_not_repeat_itself_is_refused(journal):
    @dataclass(frozen=True, kw_only=True)
    class Unseeded(lsmoea.Algorithm):
        def search(self, run):
            while True:
                yield run.evaluate(np.random.default_rng().random((100, 4)))

    run = RUN | {"algorithm": Unseeded()}
    minimize(problem(), **run, journal=journal)
    with pytest.raises(InputError, match="vector 2 is not the one recorded"):
        minimize(problem(), **run, journal=journal)


def test_a_noisy_function_resumes(journal):
    rng = np.random.default_rng(1)
    task = problem(lambda X: bowls(X) + rng.random((len(X), 2)))
    assert_same(minimize(task, **RUN, journal=journal), minimize(task, **RUN, journal=journal))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"my notes", "is not a journal"),
        (lambda data: data.replace(b'"format": 2', b'"format": 3'), "needs a newer lsmoea"),
        (lambda data: data.replace(b'"run"', b"run"), "damaged in its first line"),
        (lambda data: data[:3000] + bytes(8) + data[3008:], "damaged after its first"),
    ],
)
def test_other_files_are_refused_and_kept(spoil, message, journal):
    minimize(problem(), **RUN, journal=journal)
    journal.write_bytes(before := spoil(journal.read_bytes()))
    with pytest.raises(InputError, match=message):
        minimize(problem(), **RUN, journal=journal)
    assert journal.read_bytes() == before


def test_two_runs_cannot_share_a_journal(journal):
    def twin(at):
        minimize(problem(), **RUN, journal=journal)

    with pytest.raises(InputError, match="in use by another run"):
        minimize(problem(), **RUN, journal=journal, callback=twin)
    assert_same(minimize(problem(), **RUN, journal=journal), minimize(problem(), **RUN))


@posix_only
def test_a_full_disk(journal):
    import resource

    expected, usual = minimize(problem(), **RUN), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, usual[1]))
    try:
        with pytest.raises(OSError, match=r"run\.journal") as caught:
            minimize(problem(), **RUN, journal=journal)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert (caught.value.errno, caught.value.partial_result.evaluations) == (errno.EFBIG, 300)
    assert_same(minimize(problem(), **RUN, journal=journal), expected)


SLOW = """
import os, time
import numpy as np
import lsmoea

def function(x):
    with open("calls", "a") as log:
        log.write(".")
    if os.path.getsize("calls") > 250:
        while os.path.exists("stall"):
            time.sleep(0.01)
        if os.path.exists("crash"):
            raise LookupError("mine")
    return [((x - 1) ** 2).sum(), ((x - 3) ** 2).sum()]

def limit(x):
    return x[0] - 2

problem = lsmoea.Problem(function, -1, 5, n_var=4, vectorized=False)
"""
COMMAND = ["run", "slow.py:problem", "-a", "NSGA-II", "-e", "500", "-o", "out", "--journal", "j"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "slow.py").write_text(SLOW)
    (tmp_path / "calls").touch()
    return tmp_path


def cli(*arguments, status=0):
    outcome = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome.output


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix_only
@pytest.mark.parametrize(("name", "workers"), [("SIGINT", 2), ("SIGTERM", 1), ("SIGKILL", 2)])
def test_the_command_resumes_after_a_signal(folder, name, workers):
    (folder / "stall").touch()
    command = [sys.executable, "-m", "lsmoea", *COMMAND, "--workers", str(workers)]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            eventually(lambda: (folder / "calls").stat().st_size > 250)
            children = psutil.Process(process.pid).children()
            # A terminal sends Ctrl-C to the workers too.
            (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
            output = process.communicate(timeout=120)[0]
            eventually(lambda: all(map(has_ended, children)))
        finally:
            (folder / "stall").unlink()
    if name != "SIGKILL":
        assert process.returncode == 130
        assert "Traceback" not in output
        assert "The same command resumes" in output
        partial = lsmoea.Result.load("out/result.npz")
        assert (partial.stopped_by, partial.evaluations >= 200) == ("interrupt", True)
    cli(*COMMAND)
    assert_same(lsmoea.Result.load("out/result.npz"), minimize(problem(), **RUN))
    assert (folder / "calls").stat().st_size <= 500 + 52 + 2  # those in flight, and those checked
    assert "holds a result already" in cli(*COMMAND, status=1)


def test_the_command_saves_and_resumes_after_an_error_in_a_worker(folder):
    (folder / "crash").touch()
    assert "line 13, in a worker: LookupError: mine" in cli(*COMMAND, "-w", "2", status=1)
    assert lsmoea.Result.load("out/result.npz").stopped_by == "error"
    assert np.loadtxt("out/failed.csv", delimiter=",", skiprows=1).shape == (4,)
    assert "like an outage" in cli(*COMMAND, "--on-error", "skip", status=1)
    (folder / "crash").unlink()
    assert "after 500 evaluations" in cli(*COMMAND)
    assert not (folder / "out/failed.csv").exists()
    calls = (folder / "calls").stat().st_size
    cli("run", "slow.py:problem", "-a", "NSGA-II", "-e", "100", "--continue-from", "out/result.npz")
    assert (folder / "calls").stat().st_size == calls + 100 + 4  # with the check of x0


def test_the_commands_flags(folder):
    (folder / "start.csv").write_text("x1,x2,x3,x4\n1,1,1,1\n")
    flags = ["--constraints", "slow.py:limit", "--integrality", "1,3-4", "--maximize", "f2"]
    cli(*COMMAND, *flags, "--x0", "start.csv", "--seconds", "1000")
    task = problem(constraints=lambda X: X[:, 0] - 2, integrality=[1, 0, 1, 1], maximize=[0, 1])
    expected = minimize(task, **RUN, x0=np.ones(4))
    assert_same(lsmoea.Result.load("out/result.npz"), expected)
    for name, table in {"front": expected.F, "constraints": expected.G}.items():
        written = np.loadtxt(f"out/{name}.csv", delimiter=",", skiprows=1, ndmin=2)
        assert_array_equal(written, table[expected.front_indices()])
    again = ["run", "slow.py:problem", "-e", "500"]
    assert "the time limit" in cli(*again, "--x0", "out/result.npz", "--seconds", "1e-9")
    assert "from 1 to 2" in cli(*again, "--maximize", "3", status=1)
    assert "one vector of numbers" in cli(*again, "--x0", "slow.py", status=1)


STUDIED = """
import numpy as np
import lsmoea

line = np.linspace([0.5, 0.5], [1, 0], 50)

def make(signs, least):
    return lsmoea.Problem(
        lambda X: np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]]) * signs, [0, 0], [1, 1],
        constraints=lambda X: least - X[:, 0], maximize=np.less(signs, 0), pareto_front=line * signs
    )

plain, maximised, impossible = make([1, 1], 0.5), make([1, -1], 0.5), make([1, 1], 2)
"""


@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_study_scores_feasible_members_in_the_right_direction(folder):
    (folder / "studied.py").write_text(STUDIED)
    records = Records()
    for name in ("plain", "maximised", "impossible"):
        cell, source = Cell("NSGA-II", name, 2, 2), ProblemSource(f"studied.py:{name}")
        task = Task(cell, [1], AlgorithmSource("NSGA-II"), source, 2000, traced=True)
        task.run(1)
        records.score((cell, 1), task.load(1), source.reference_set(2, 2), keep_front=True)
    plain, maximised, impossible = ((run.igd, run.hv) for run in records.runs.values())
    assert plain == maximised
    assert plain[0] < 0.01
    assert impossible == (np.inf, 0)
    first, second, _ = records.histories.values()
    assert first == second
