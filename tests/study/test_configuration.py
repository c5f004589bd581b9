"""What a configuration means."""

import pytest
import yaml
from snakemake.cli import parse_config

import lsmoea
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Cell, Row


def from_yaml(text, root):
    return Plan.from_config(yaml.safe_load(text), root)


def from_command_line(text, root):
    return Plan.from_config(parse_config(text.split()), root)


def test_the_default_is_the_paper_and_an_edited_grid_is_not(project):
    plan = Plan.from_config({}, project)
    assert plan.is_campaign and plan.study.runs == 20_460
    stated = project / "config/paper.yaml"
    stated.write_text(stated.read_text().replace("[[DTLZ7, 2, 1000]]", "[[DTLZ7, 3, 500]]"))
    plan = Plan.from_config({}, project)
    assert plan.experiment_of("figure08").rows == [Row("DTLZ7", 3, 500)]
    assert not plan.is_campaign


@pytest.mark.parametrize(
    "text",
    ["alpha=0.01", "correction=holm", "strict_budget=yes", "indicators=igd", "plots=ranks"],
)
def test_another_method_is_not_the_papers_study(root, text):
    assert not from_command_line(text, root).is_campaign


@pytest.mark.parametrize(
    ("read", "text", "key", "meant"),
    [
        (from_yaml, 'seeds: "5"', "seeds", [1, 2, 3, 4, 5]),
        (from_yaml, "seeds: 1e1", "seeds", list(range(1, 11))),
        (from_yaml, "seeds: [5]", "seeds", [5]),
        (from_yaml, "{seeds: 2.0, first_seed: '1e3'}", "seeds", [1000, 1001]),
        (from_yaml, "name: 2024-01-31", "name", "2024-01-31"),
        (from_yaml, "name: 'no'", "name", "no"),
        (from_yaml, "rows: [[DTLZ2, 2.0, '30']]", "dimensions", [30, 500, 1000, 2000]),
        (from_command_line, "seeds=1e1", "seeds", list(range(1, 11))),
        (from_command_line, "seeds=3,5 first_seed=1", "seeds", [3, 5]),
        (from_command_line, "dimensions=30.0", "dimensions", [30]),
        (from_command_line, "dimensions=[1e2,500.0]", "dimensions", [100, 500]),
        (from_command_line, "evaluations=1e4", "evaluations", 10_000),
        (from_command_line, "name=2024", "name", "2024"),
        (from_yaml, "name: '1.10'", "name", "1.10"),
        (from_command_line, "report=no", "report", False),
        (from_command_line, "tables=5.0 figures=none", "tables", [5]),
    ],
)
def test_a_value_means_what_a_person_would_take_it_to(root, read, text, key, meant):
    assert repr(read(text, root).settings[key]) == repr(meant)


def test_parameters_reach_the_algorithm_as_written(root):
    plan = from_yaml("{reading: as-written, parameters: {LSMOEA-DVS: {mu: 3}}}", root)
    assert plan.study.algorithms["LSMOEA-DVS-as-written"].build().mu == 3


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("algorithms: [WOF, FDV]", ["WOF", "FDV"]),
        ("algorithms: [NSGA-II, LSMOEA-DVS, FDV]", ["FDV", "NSGA-II", "LSMOEA-DVS"]),
        ("algorithms: [LSMOEA-DVS-r, LSMOEA-DVS]", ["LSMOEA-DVS-r", "LSMOEA-DVS"]),
        ("{algorithms: [LSMOEA-DVS], compare_with: FDV}", ["LSMOEA-DVS", "FDV"]),
        ("{algorithms: [WOF], sweep: {fdv: {rate: [0.5]}}}", ["WOF", "FDV rate=0.5"]),
    ],
)
def test_a_table_has_the_algorithms_that_were_asked_for(root, text, columns):
    (table,) = Plan.from_config({"tables": 5, **yaml.safe_load(text)}, root).study.tables
    assert table.columns == columns


def test_a_users_algorithm_joins_the_figures_whose_rows_it_runs(root):
    plan = from_yaml("{custom_algorithms: {Mine: FDV}, problems: [DTLZ7, LSMOP1], plots: []}", root)
    assert plan.study.figures == ["figure08", "figure11"]
    assert plan.experiment_of("figure08").algorithms[-2:] == ["LSMOEA-DVS", "Mine"]
    # Times of two machines may not share a figure, so the archive serves Figure 8 alone.
    assert {cell.problem for cell in plan.tasks if cell.algorithm == "WOF"} == {"LSMOP1"}
    assert plan.archived_times is None


def test_names_that_are_spelt_alike_get_files_of_their_own(root):
    own = dict.fromkeys(["a b", "a-b", "A&B", "算"], "FDV")
    graph = Graph(Plan.from_config({"custom_algorithms": own, "figures": 8}, root))
    assert len({name.casefold() for name in graph.cells}) == len(graph.plan.tasks) == 4


@pytest.mark.parametrize(
    ("config", "reported"),
    [
        ({"tables": 5}, True),
        ({"preset": "shifted"}, True),
        ({"preset": "practical"}, False),
        ({"report": "false"}, False),
        ({"custom_algorithms": {"mine": "FDV"}}, False),
        ({"custom_algorithms": {"mine": "FDV"}, "report": True}, True),
    ],
)
def test_only_a_study_of_the_paper_gets_its_report_unasked(root, config, reported):
    plan = Plan.from_config(config, root)
    assert bool(Graph(plan).final_outputs("paper_check")) == reported
    assert plan.output.parts[0] == "results"


def test_a_users_name_hides_a_built_in_that_the_paper_lacks(root):
    plan = Plan.from_config({"custom_problems": {"heating": "DTLZ2"}, "problems": "Heating"}, root)
    assert {name: found.source for name, found in plan.study.problems.items()} == {
        "heating": "DTLZ2"
    }
    assert [table.name for table in plan.study.tables if table.rows] == ["custom_igd", "custom_hv"]


@pytest.mark.parametrize(
    ("config", "runs"),
    [
        ({"preset": "calibration"}, 3360),
        ({"preset": "as-written"}, 2000),
        ({"preset": "as-written-paper"}, 20_460),
        ({"preset": "wof-repaired"}, 3000),
        ({"preset": "shifted"}, 1680),
        ({"tables": "1-2", "seeds": 3}, 324),
        ({"figures": 10, "seeds": "3,5"}, 36),
        ({"tables": 1, "figures": None}, 1080),
        ({"problems": "wfg", "algorithms": ["wof"], "dimensions": ["500", "64"]}, 720),
    ],
)
def test_presets_and_narrowing(root, config, runs):
    plan = Plan.from_config(config, root)
    assert plan.study.runs == runs
    assert plan.output.parts[0] == "results"


def test_the_quick_preset_reaches_every_output_and_algorithm(root):
    quick, full = (Plan.from_config({"preset": name}, root) for name in ("quick", "paper"))
    assert quick.study.algorithms.keys() == full.study.algorithms.keys()
    assert quick.at_paper_budget
    for table in quick.study.tables:
        assert any(
            all(Cell(name, *row) in quick.study.cells for name in table.columns)
            for row in table.rows
        )


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"preset": "quik"}, "Did you mean 'quick'"),
        ({"algorithms": "LMOSCO"}, "Did you mean 'LMOCSO'"),
        ({"problems": ["LSMPO1"]}, "Did you mean 'LSMOP1'"),
        ({"reuse": "archiv"}, "Did you mean 'archive'"),
        ({"parameters": {"WOF": {"first_faze": 1}}}, "Did you mean 'first_phase'"),
        (
            {"custom_algorithms": {"x": {"source": "FDV", "parameter": {}}}},
            "Did you mean 'parameters'",
        ),
        ({"custom_algorithms": {"wof": "FDV"}}, "is taken"),
        ({"custom_algorithms": {"x": "nowhere.py:X"}}, "no file"),
        ({"tables": 11}, "maximum of 10"),
        ({"seeds": 0}, "minimum of 1"),
        ({"seeds": None}, "'seeds'"),
        ({"seeds": "1-99999999999"}, "must hold"),
        ({"seeds": True}, "'seeds'"),
        ({"seeds": 2.5}, "'seeds'"),
        ({"seeds": "1,000"}, "one number or a list"),
        ({"dimensions": 30.5}, "'dimensions'"),
        ({"name": False}, "Put it in quotes"),
        ({"name": 1.1}, "Put it in quotes"),
        ({"objectives": 32, "problems": "DTLZ2"}, "at most 31 objectives"),
        ({"alpha": 5}, "between 0 and 1"),
        ({"alpha": "nan"}, "between 0 and 1"),
        ({"indicators": "igd+"}, "Did you mean 'igd'"),
        ({"plots": "fronts", "plot_rows": [["DTLZ2", 2, 30]]}, "plot_rows names"),
        ({"sweep": {"FDV": {"rate": 0.5}}}, "a list of values"),
        ({"sweep": {"FDV": {"rat": [0.5]}}}, "Did you mean 'rate'"),
        ({"name": "../up"}, "folder name"),
        ({"dimensions": 5}, "needs n_var"),
        ({"tables": 1, "problems": "WFG4"}, "No run is left"),
    ],
)
def test_bad_configurations(root, config, message):
    with pytest.raises(lsmoea.InputError, match=message):
        Plan.from_config(config, root)


def test_the_archive_is_not_used_for_other_parameters_or_budgets(root, archived):
    def reused(**more):
        config = {
            "tables": 5,
            "dimensions": 500,
            "problems": "DTLZ2",
            "algorithms": "FDV,WOF",
            **more,
        }
        study = Plan.from_config(config, root).study
        return {cell.algorithm for cell, _ in archived.usable(study).runs}

    assert reused() == {"FDV", "WOF"}
    assert reused(parameters={"FDV": {"rate": 0.7}}) == {"WOF"}
    assert reused(evaluations=1000) == set()
