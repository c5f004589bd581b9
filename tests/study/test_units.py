"""An edit to an algorithm or a suite makes its own runs and kernels stale, and no others.

An edit to shared code changes "shared" alone, which has the short runs made again.
"""

import json
import re
import shutil
import subprocess
import sys

import pytest

from lsmoea.algorithms import ALGORITHMS
from lsmoea.problems import PROBLEMS
from lsmoea.study.sources import PACKAGE

HASHES = """
import json, sys
from pathlib import Path
from lsmoea.algorithms import ALGORITHMS
from lsmoea.problems import PROBLEMS
from lsmoea.study.model import AlgorithmSource, ProblemSource
from lsmoea.study.sources import shared_hash
hashes = {name: AlgorithmSource(name).own_hash for name in ALGORITHMS}
hashes |= {name: ProblemSource(name).own_hash for name in PROBLEMS}
hashes["shared"] = shared_hash()
if Path("mine.py").exists():
    hashes["mine"] = AlgorithmSource("mine.py:algorithm").own_hash
for name, module in list(sys.modules.items()):
    for thing in vars(module).values() if name.startswith("lsmoea.") else []:
        if type(thing).__name__ == "CPUDispatcher" and thing.stats.cache_path:
            hashes[thing.__module__] = Path(thing.stats.cache_path).parent.name
print(json.dumps(hashes))
"""
TOY_ALGORITHM = """
from dataclasses import dataclass
from lsmoea.algorithms.wof import pick
from lsmoea.core.algorithm import Algorithm

@dataclass(frozen=True, kw_only=True)
class Toy(Algorithm):
    def search(self, run): ...
"""
TOY_SUITE = """
from functools import partial
from lsmoea.problems.benchmark import Benchmark

class Toy(Benchmark): ...
SUITE = {"Toy1": partial(Toy)}
"""


class Copy:
    """A copy of the package, to edit."""

    def __init__(self, folder):
        self.package = shutil.copytree(PACKAGE, folder / "lsmoea")

    def replace(self, file, old, new):
        text = (self.package / file).read_text(encoding="utf-8")
        assert old in text
        (self.package / file).write_text(text.replace(old, new), encoding="utf-8")

    def append(self, file, text):
        with (self.package / file).open("a", encoding="utf-8") as opened:
            opened.write(text)

    def hashes(self):
        command = [sys.executable, "-c", HASHES]
        return json.loads(subprocess.check_output(command, cwd=self.package.parent))

    def stale_since(self, before):
        return {name for name, value in self.hashes().items() if before.get(name, value) != value}


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    return Copy(tmp_path_factory.mktemp("unedited")).hashes()


@pytest.mark.parametrize(
    ("file", "stale"),
    [
        ("auto.py", set()),
        ("descent/steps.py", {"Descent"}),
        ("sqp/steps.py", {"SQP"}),
        ("archive.py", {"Descent", "SQP"}),
    ],
)
def test_an_edit_among_our_own_optimisers_stales_those_that_use_it(copy, before, file, stale):
    copy.append(f"algorithms/own/{file}", "SOMETHING = 1\n")
    assert copy.stale_since(before) == stale | {"auto", "Descent-or-SQP"}


def test_an_edit_to_a_kernel_that_ours_share_reaches_the_kernels_that_call_it(copy, before):
    copy.append("algorithms/own/kernels.py", "SOMETHING = 1\n")
    callers = ("kernels", "descent.kernels", "sqp.quadratic")
    stale = copy.stale_since(before)
    assert stale >= {"Descent", "SQP", *(f"lsmoea.algorithms.own.{name}" for name in callers)}
    assert not stale & {"LSMOEA-DVS", "shared", "lsmoea.algorithms.own.basins"}


def test_an_edit_to_a_kernel_reaches_its_own_unit_alone(copy, before):
    copy.replace("algorithms/fdv/kernels.py", "_nearer", "_closer")
    assert copy.stale_since(before) == {"FDV", "FDV-swarm", "lsmoea.algorithms.fdv.kernels"}


def test_an_edit_to_a_suite_reaches_its_problems_and_their_twins(copy, before):
    copy.replace("problems/wfg/fronts.py", "_mixed", "_blend")
    twins = {name for name in PROBLEMS if re.search("-(mirrored|rotated)", name)}
    assert copy.stale_since(before) == {f"WFG{n}" for n in range(1, 10)} | twins


def test_a_suites_data_count(copy, before):
    copy.append("problems/practical/data/digits.csv.gz", "\0")
    stale = copy.stale_since(before)
    assert "Classifier" in stale
    assert not stale & {*ALGORITHMS, "DTLZ1", "WFG1-mirrored"}


@pytest.mark.parametrize(
    "file", ["operators/selection.py", "problems/__init__.py", "study/scoring.py"]
)
def test_shared_code_is_left_to_the_short_runs(copy, before, file):
    copy.append(file, "SOMETHING = 1\n")
    assert copy.stale_since(before) == {"shared"}


def test_additions_comments_and_upper_layers_stale_nothing(copy, before):
    copy.append("algorithms/toy.py", TOY_ALGORITHM)
    copy.append("algorithms/__init__.py", "from .toy import Toy\nALGORITHMS['Toy'] = Toy()\n")
    copy.append("problems/toy.py", TOY_SUITE)
    copy.append("problems/__init__.py", "from . import toy\nPROBLEMS |= toy.SUITE\n")
    copy.append("algorithms/own/descent/steps.py", "# on sys and eval\n")
    for file in ("_compat/table.py", "api/drawing.py", "study/tables.py", "cli/__init__.py"):
        copy.append(file, "SOMETHING = 1\n")
    with_toys = copy.hashes()
    assert with_toys.keys() - before.keys() == {"Toy", "Toy1"}
    assert {name for name, _ in before.items() - with_toys.items()} == {"shared"}

    copy.replace("algorithms/wof/__init__.py", "GROUPS = 4", "GROUPS = 5")
    assert copy.stale_since(with_toys) == {"WOF", "WOF-repaired", "Toy"}


@pytest.mark.parametrize(
    ("imports", "file", "stale"),
    [
        ("import lsmoea", "algorithms/__init__.py", {"mine"}),
        ("import lsmoea", "study/plots/page.py", set()),
        ("import lsmoea\nfrom lsmoea.study import markup", "study/markup.py", {"mine"}),
    ],
)
def test_users_code_depends_on_all_of_the_package_that_it_can_reach(copy, imports, file, stale):
    (copy.package.parent / "mine.py").write_text(f"{imports}\nalgorithm = lsmoea.DVS()")
    before = copy.hashes()
    copy.append(file, "SOMETHING = 1\n")
    assert copy.stale_since(before) == stale


def test_an_algorithm_that_may_reach_any_other_is_stale_with_any(copy):
    copy.append("algorithms/fdv/__init__.py", "def f():\n    return __import__('a')\n")
    copy.append("algorithms/nsga2.py", "def f():\n    from lsmoea.algorithms import DVS\n")
    copy.append("algorithms/lmoea_ds.py", "import importlib.util\n")
    before = copy.hashes()
    copy.replace("algorithms/wof/__init__.py", "GROUPS = 4", "GROUPS = 5")
    assert copy.stale_since(before) == {
        "WOF",
        "WOF-repaired",
        "FDV",
        "FDV-swarm",
        "NSGA-II",
        "LMOEA-DS",
    }
