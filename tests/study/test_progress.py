"""What a user sees while the workflow runs, and in which order its outputs come."""

import itertools
import os
import re
import signal
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from test_workflow import SCORES, TINY, run_files
from workflows import kill, snakemake, start

from lsmoea.paper.workflow import session
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study import costs
from lsmoea.study.progress import Call

SMALL = ["--cores", "1", "--config", *TINY, "seeds=2", "evaluations=300"]
FRONTS = "results/paper/fronts/FDV/DTLZ2_M2_D500.npz"


@pytest.fixture(scope="module")
def campaign(root, archived):
    """The whole study's graph, its jobs of runs by priority, and the seconds of each."""
    graph = Graph(Plan.from_config({}, root))
    order = sorted(graph.cells, key=lambda name: (-graph.priority(name), name[::-1]))
    taken = archived.records.samples("seconds")
    return graph, order, [1.2 + sum(taken[graph.cells[name]]) for name in order]


def test_the_papers_tables_come_one_after_another(campaign):
    graph, order, seconds = campaign
    ends = dict(zip(map(graph.cells.get, order), itertools.accumulate(seconds), strict=True))
    shares = [max(map(ends.get, table.cells)) / sum(seconds) for table in graph.tables.values()]
    assert shares == sorted(shares)
    assert shares[0] < 0.1 and shares[3] < 0.5
    assert graph.priority() > graph.priority(order[0])


@pytest.mark.parametrize("pace", [0.4, 3])
def test_the_time_left_follows_the_pace_of_the_machine(campaign, tmp_path, monkeypatch, pace):
    """benchmarks/speed/forecast.py checks the estimates themselves."""
    graph, order, _ = campaign
    work = {name: (20, costs.job_seconds(graph.task(name), 20)) for name in order}
    ends = list(itertools.accumulate(pace * seconds for _, seconds in work.values()))
    call, lines = Call(20_460, work, started=0), 0
    call.begin(tmp_path)
    for name, now in zip(order[:-1], ends, strict=False):
        monkeypatch.setattr(time, "time", lambda now=now: now)
        if line := call.finish(tmp_path, name):
            hours, minutes = re.search(r"about (?:(\d+) h )?(\d+) min left", line).groups(0)
            assert 60 * int(hours) + int(minutes) == pytest.approx((ends[-1] - now) / 60, abs=1)
            lines += 1
    assert lines == 99


def test_the_first_compile_is_announced(project, monkeypatch):
    monkeypatch.chdir(project)
    graph = Graph(Plan.from_config({"figures": 8, "seeds": 1, "evaluations": 200}, Path()))
    call = session.Session(graph)
    call.prepare()
    name = "FDV/DTLZ7_M2_D1000"
    call.if_outdated(graph.runs(name))
    graph.task(name).run(1)
    assert "on 2 cores" in call.summary(2) and "compile" not in call.summary(2)
    uncompiled = SimpleNamespace(stats=SimpleNamespace(cache_path=project))
    monkeypatch.setattr(session, "variation", SimpleNamespace(crossover=uncompiled))
    assert "also compile the kernels" in call.summary(2)


@pytest.mark.slow
def test_the_screen_shows_progress_and_each_table_in_turn(project):
    study = ["tables=1,2", "problems=DTLZ1", "dimensions=500", "seeds=2", "evaluations=300"]
    targets = [f"results/paper/tables/table0{number}.md" for number in (2, 1)]
    output = snakemake(project, *targets, "--cores", "1", "--config", *study)
    lines = output.partition("on 1 core.")[2].splitlines()
    shown = [re.split(r"[,.] ", line)[0] for line in lines if re.match(r"\d of|Finished", line)]
    assert shown == [
        *(f"{runs} of 8 runs done" for runs in (2, 4)),
        f"Finished {targets[1]}",
        *(f"{runs} of 8 runs done" for runs in (6, 8)),
        f"Finished {targets[0]}",
    ]
    assert len(lines) < 12
    (log,) = project.glob(".snakemake/log/*.log")
    assert log.read_text().count("rule runs:") == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "shown", "hidden"),
    [(["-p"], ["rule runs:", "job.py", "runs done"], []), (["--quiet", "all"], [], ["run"])],
)
def test_snakemakes_options_for_more_or_less_output(project, flags, shown, hidden):
    output = snakemake(project, FRONTS, *flags, *SMALL).replace("earlier run", "")
    assert [text for text in shown + hidden if text in output] == shown
    assert (project / FRONTS).exists()


@pytest.mark.slow
def test_a_failed_job_still_shows_its_error(project):
    (project / "mine.py").write_text(
        "import lsmoea\nclass Mine(lsmoea.NSGA2):\n    def search(self, run): yield 1 / 0\n"
    )
    own = ["custom_algorithms={Mine: 'mine.py:Mine'}", "algorithms=Mine"]
    output = snakemake(project, SCORES, *SMALL, *own, status=1)
    assert all(text in output for text in ("Error in rule runs", "ZeroDivision", "Complete log"))


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends the signal to a process group")
def test_ctrl_c_ends_with_the_runs_that_are_saved(project):
    command = [SCORES, "--cores", "1", "--config", *TINY, "seeds=20"]
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start(project, *command, start_new_session=True, **heed) as process:
        try:
            while len(run_files(project)) < 2 and process.poll() is None:
                time.sleep(0.01)
            os.killpg(process.pid, signal.SIGINT)
            output = process.communicate(timeout=100)[0]
        finally:
            kill(process)
    assert output.splitlines()[-2:] == [
        f"Stopped. {len(run_files(project))} of 40 runs are saved in results/.",
        "The same command resumes from there.",
    ]
    assert process.returncode and not re.search("Exception|Error|Traceback", output)
