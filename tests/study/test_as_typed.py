"""Whatever a configuration names is used as it was typed, or refused."""

from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from snakemake.cli import parse_config
from workflows import snakemake

from lsmoea import InputError
from lsmoea.paper.workflow.plan import Plan
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import load_settings
from lsmoea.study.model import Row
from lsmoea.study.typed_config import as_typed

SAMPLES = Path(__file__).parents[1] / "data/cases/config"


def typed(path=None, *arguments):
    """As the Snakefile has it."""
    config = yaml.safe_load(path.read_bytes()) if path else {}
    return as_typed(config | parse_config(arguments), [path] if path else [], arguments)


@settings(max_examples=25)
@given(name=st.from_regex(r"[0-9][0-9_]{0,6}(\.[0-9]0|e1)?", fullmatch=True), in_file=st.booleans())
def test_a_name_that_looks_like_a_number_is_kept_or_refused(root, tmp_path_factory, name, in_file):
    (path := tmp_path_factory.getbasetemp() / "name.yaml").write_text(f"name: {name}")
    try:
        found = load_settings(typed(path) if in_file else typed(None, f"name={name}"), root)
    except InputError as error:
        assert in_file and "Put it in quotes" in str(error)
    else:
        assert found["name"] == name


@pytest.mark.parametrize("sample", ["colon.yaml", "zero.yaml"])
def test_thirty_seeds(root, sample):
    assert load_settings(typed(SAMPLES / sample), root)["seeds"] == list(range(1, 31))
    assert len(load_settings(typed(SAMPLES / sample, "seeds=90"), root)["seeds"]) == 90


def test_a_repeated_key_is_refused():
    with pytest.raises(InputError, match="'parameters' stands twice, on lines 9 and 11"):
        typed(SAMPLES / "twice.yaml")
    with pytest.raises(InputError, match="'FDV' stands twice"):
        typed(None, "parameters={FDV: {rate: 0.5}, FDV: {acceleration: 0.5}}")


@pytest.mark.slow
def test_the_workflow_reads_it_as_typed(project):
    arguments = ["-n", "--configfile", SAMPLES / "colon.yaml", "--config", "name=2026_12_25"]
    assert "Study '2026_12_25': 60 runs" in snakemake(project, *arguments)


def test_no_named_problem_vanishes(root, monkeypatch):
    monkeypatch.setitem(PROBLEMS, "DTLZ8", PROBLEMS["DTLZ2"])
    config = {"problems": ["LSMOP1", "DTLZ8"], "dimensions": [500], "objectives": [2]}
    plan = Plan.from_config(config, root)
    assert {cell.row for cell in plan.study.cells} >= {Row("DTLZ8", 2, 500)}
    assert plan.left_out == []
    with pytest.raises(InputError, match="cannot be run: Network has 600 variables, not 500"):
        Plan.from_config(config | {"problems": ["LSMOP1", "Network"]}, root)
    config = {"problems": "lsmop,DTLZ1", "tables": 6, "algorithms": "FDV,WOF"}
    assert Plan.from_config(config | {"parameters": {"LSMOF": {}}}, root).left_out == [
        "DTLZ1",
        "LSMOF",
    ]


def test_a_table_that_the_paper_lacks_is_refused(root):
    experiment = {
        "algorithms": ["FDV"],
        "problems": ["DTLZ1"],
        "subject": "x",
        "tables": {"igd": 11},
    }
    with pytest.raises(InputError, match="11 is not one of the paper's tables"):
        Plan.from_config({"experiments": {"mine": experiment}}, root)
