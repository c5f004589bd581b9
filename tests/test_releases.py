"""What was written for an earlier release, or stored by it, still works."""

import csv
import functools
import importlib
import inspect
import itertools
import json
import shlex
import shutil
import tarfile

import numpy as np
import pytest
import yaml
from doc_examples import PRESENT, ROOT, examples, shell_lines
from snakemake.cli import parse_config
from workflows import snakemake

import lsmoea
from lsmoea.api.result import digest
from lsmoea.cli import main
from lsmoea.paper.design import timings
from lsmoea.paper.design.layout import FIRST_READING, PAPER_CELLS, twin_of
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.archive import Archive

RELEASES = {
    name: ROOT / "tests" / "data" / f"release-{name}"
    for name in ("1.3.0", "1.2.0", "1.1.0", "1.0.0")
}
# Released defaults that are None today, as they depend on the other arguments. Each has a test.
NONE_STANDS_FOR = {("get_problem", "n_var"): 500}
# The defaults that were corrected. "LSMOEA-DVS-first-reading" has the released ones.
CORRECTED = {"DVS": vars(lsmoea.get_algorithm("LSMOEA-DVS-first-reading"))}


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def old(tmp_path, release):
    """Its manual, its workflow, a part of its archive, its summary and a result that it saved."""
    shutil.unpack_archive(RELEASES[release] / "files.tar.xz", tmp_path, filter="data")
    return tmp_path


@pytest.fixture
def interface(release):
    return yaml.safe_load((RELEASES[release] / "interface.yaml").read_bytes())


def manual(release):
    with tarfile.open(RELEASES[release] / "files.tar.xz") as files:
        wanted = (member for member in files if member.name.endswith((".md", ".py")))
        return {member.name: files.extractfile(member).read().decode() for member in wanted}


def examples_that_have_changed():
    """Those that today's manual still has run in test_docs.py."""
    seen = set(PRESENT.values())
    for release in RELEASES:
        for name, example in examples(manual(release)).items():
            if example not in seen:
                seen.add(example)
                yield pytest.param(release, example, id=f"{release}-{name}")


def test_its_modules_import(interface):
    for module in interface["modules"].split():
        importlib.import_module(f"lsmoea.{module}")


def test_its_names_are_known(interface):
    assert set(interface["names"].split()) <= set(lsmoea.__all__)
    assert set(interface["algorithms"].split()) <= lsmoea.algorithms.ALGORITHMS.keys()
    assert set(interface["problems"].split()) <= lsmoea.problems.PROBLEMS.keys()


def test_its_calls_mean_the_same(interface):
    for name, text in interface["signatures"].items():
        then = inspect.signature(eval(f"lambda {text[1:-1]}: None")).parameters.values()
        now = inspect.signature(functools.reduce(getattr, name.split("."), lsmoea))
        named = [p for p in then if p.kind != p.VAR_KEYWORD]
        by_position = [p.name for p in named if p.kind != p.KEYWORD_ONLY]
        assert list(now.parameters)[: len(by_position)] == by_position, name
        now.bind_partial(*by_position)
        unnamed = [p.name for p in named if p.kind == p.POSITIONAL_ONLY]
        keywords = named[len(unnamed) :]
        now.bind(*unnamed, **{p.name: None for p in keywords})
        now.bind(*unnamed, **{p.name: None for p in keywords if p.default is p.empty})
        for p in named:
            if p.default is not p.empty and p.name in now.parameters:
                default = CORRECTED.get(name, {}).get(p.name, now.parameters[p.name].default)
                meant = NONE_STANDS_FOR.get((name, p.name)) if default is None else default
                assert p.default in (default, meant), (name, p.name)


@pytest.mark.parametrize("release", ["1.0.0"])
def test_its_problems_keep_their_default_number_of_variables(interface):
    n_var = NONE_STANDS_FOR["get_problem", "n_var"]
    for name, n_obj in itertools.product(interface["problems"].split(), (2, 3)):
        by_default, as_released = (lsmoea.get_problem(name, n_obj, *size) for size in ([], [n_var]))
        np.testing.assert_equal(by_default.upper, as_released.upper, name)


def test_its_objects_have_their_members(interface):
    found = {}

    class Witness(lsmoea.Algorithm):
        def search(self, run):
            found.update(Algorithm=self, Run=run, Population=run.initial_population(4))
            yield found["Population"]

    problem = lsmoea.Problem(lambda X: X, 0, 1, n_var=2)
    result = lsmoea.minimize(
        problem, Witness(), evaluations=4, callback=lambda at: found.update(Checkpoint=at)
    )
    with lsmoea.Optimizer([0, 0], [1, 1], n_obj=2, evaluations=100) as optimizer:
        found.update(Problem=problem, Result=result, Snapshot=result.history[0])
        found.update(Optimizer=optimizer)
        for name, members in interface["members"].items():
            assert set(members.split()) <= set(dir(found[name])), name


def test_its_flags_are_accepted(interface):
    for name, flags in interface["flags"].items():
        command = functools.reduce(lambda group, word: group.commands[word], name.split(), main)
        present = {flag for p in command.params for flag in p.opts + p.secondary_opts}
        assert set(flags.split()) <= present, name


@pytest.mark.slow
@pytest.mark.parametrize(("release", "example"), list(examples_that_have_changed()))
def test_the_examples_in_its_manual_run(old, example):
    # Its examples read whole files of the archive, which has kept its format.
    shutil.copytree(ROOT / "archive", old / "archive", dirs_exist_ok=True)
    example.run(old)


def test_the_studies_in_its_manual_and_its_presets_are_planned(old, release, monkeypatch):
    """Running them would take hours."""
    monkeypatch.chdir(old)
    lines = [line for page in manual(release).values() for line in shell_lines(page)]
    settings = {line.partition(" --config ")[2] for line in lines}
    configs = [parse_config(shlex.split(text, comments=True)) for text in settings]
    configs += [{"preset": path.stem} for path in old.glob("config/*.yaml")]
    configs += [yaml.safe_load(path.read_bytes()) for path in old.glob("examples/*.yaml")]
    assert len(configs) > 12
    for config in configs:
        assert Plan.from_config(config, old).study.runs > 0


def ramp():
    return lsmoea.Problem(
        lambda X: np.c_[X[:, 0] + X[:, 1], X[:, 0] - X[:, 2]],
        0,
        1,
        n_var=3,
        constraints=lambda X: 0.25 - X[:, 1:2],
        maximize=[False, True],
        name="ramp",
    )


def ledge():
    return lsmoea.Problem(
        lambda X: np.where(X[:, 2:] > 0.7, np.nan, X[:, :2]),
        0,
        1,
        n_var=3,
        constraints=lambda X: 0.25 - X[:, 1:2],
        equalities=lambda X: X[:, :1] + X[:, 1:2] - 1,
        equality_tolerance=0.1,
        name="ledge",
    )


def fleet():
    return lsmoea.Problem(
        lambda X: np.c_[X[:, 0] + X[:, 1], 9 - X[:, 0] + X[:, 2]],
        0,
        9,
        n_var=3,
        integrality=[True, False, False],
        variables=["lorries", "fuel", "rest"],
        objectives=["cost", "delay"],
        name="fleet",
    )


@pytest.mark.filterwarnings("ignore:.*treated as worst")
@pytest.mark.parametrize(
    ("release", "problem", "fingerprint", "stopped_by", "failures"),
    [
        ("1.0.0", lambda: lsmoea.get_problem("DTLZ2", 2, 12), "f74e69896e75ca66", None, None),
        ("1.1.0", ramp, "8cdd1899e42ca58c", "budget", None),
        ("1.2.0", ledge, "392f4998987f45fe", "budget", 1),
        ("1.3.0", fleet, "83c5751ae593832d", "budget", 0),
    ],
    ids=["format 1", "format 2", "format 3", "format 4"],
)
def test_its_result_opens_whole(old, problem, fingerprint, stopped_by, failures):
    saved = lsmoea.Result.load(old / "result.npz")
    again = lsmoea.minimize(problem(), lsmoea.NSGA2(population_size=10), evaluations=100, seed=7)
    assert saved.digest == again.digest == fingerprint
    assert (saved.stopped_by, saved.failures) == (stopped_by, failures)
    arrays = ["X", "F", "G", "H", "feasible", "maximize", "integrality", "history"]
    for name in [*arrays, "evaluations", "algorithm", "problem", "seed", "variables", "objectives"]:
        np.testing.assert_equal(getattr(saved, name), getattr(again, name), name)


def test_its_archive_opens_whole(old, release, archived):
    saved = Archive.read(old / "archive").records
    assert len(saved.runs) == (56 if release == "1.0.0" else 58)
    assert (len(saved.fronts), len(saved.histories)) == (12, 12)
    for key, front in saved.fronts.items():
        assert digest(np.array(front)) == saved.runs[key].digest
    for key, steps in saved.histories.items():
        assert steps[-1] == (saved.runs[key].evaluations, pytest.approx(saved.runs[key].igd))
    # Today's archive keeps the runs of the former default under another name, on the paper's rows.
    names = {cell.algorithm: twin_of(cell.algorithm, FIRST_READING) for cell, _ in saved.runs}
    unchanged = saved.renamed({name: name for name, twin in names.items() if name == twin})
    assert unchanged == archived.records.only(unchanged.runs)
    former = saved.only(key for key in saved.runs if key[0] in PAPER_CELLS).renamed(names).runs
    assert former == archived.records.only(former).runs


@pytest.mark.parametrize("release", ["1.2.0", "1.3.0"])
def test_its_timings_open_whole(old):
    rows = list(csv.DictReader((old / "archive" / "timings.csv").read_text().splitlines()))
    saved = timings.read(old / "archive")
    seconds = sorted(itertools.chain(*saved.seconds.values()))
    assert seconds == sorted(float(row["cpu_seconds"]) for row in rows) != []
    assert saved.machine == "x86_64 znver3"


@pytest.mark.slow
def test_its_workflow_runs_and_reuses_its_archive(old):
    row = ["tables=5", "problems=DTLZ2", "objectives=2", "dimensions=500", "seeds=2"]
    row += ["plots=none"]  # They need fronts that the archive lacks.
    example = ["--configfile", "examples/line_search.yaml"]
    output = snakemake(old, "--cores", "2", *example, "--config", *row)
    # Its two runs of LSMOEA-DVS are of the former default, and must not pass for today's.
    assert "10 runs were reused from the archive and 4 computed" in output


def test_a_run_that_we_cannot_vouch_for_stays_stale(old, archived):
    archive = Archive.read(old / "archive")
    key = next(key for key in archive.records.runs if key[0].algorithm == "FDV")
    archive.records.runs[key] = archive.records.runs[key]._replace(digest="0" * 16)
    archive.algorithms["FDV"]["revision"] = "0" * 12  # A release may have the present revision.
    archive.inherit(archived)
    assert key in archive.stale()
    assert archive.current().runs


def test_only_the_runs_of_the_former_default_stay_stale(old, archived):
    archive = Archive.read(old / "archive")
    archive.inherit(archived)
    assert {cell.algorithm for cell, _ in archive.stale()} == {"LSMOEA-DVS", "LSMOEA-DVS-two"}


def test_the_summary_has_all_its_keys(old):
    def keys(node, path=""):
        children = node.items() if isinstance(node, dict) else []
        return {path}.union(*(keys(child, f"{path}/{key}") for key, child in children))

    present = ROOT / "paper_check"
    then, now = (json.loads((folder / "summary.json").read_bytes()) for folder in (old, present))
    assert keys(then) <= keys(now)
    assert {"baselines", "proposed", "near_miss_floor"} <= now["rates"].keys()
    header = (old / "claims.csv").read_text().strip()
    assert (present / "claims.csv").read_text(encoding="utf-8").startswith(header)
