"""A published protocol in one file: sizes and budgets by M, and experiments of one's own."""

import csv
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.cli import parse_config
from workflows import write_outputs

import lsmoea
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.model import Cell, Row, Table
from lsmoea.study.setups import remarks_on
from lsmoea.study.statistics import analyse
from lsmoea.study.tables import write_table

SMALL = "problems: [DTLZ2]\ndimensions: [20, 40]\nseeds: 2\nevaluations_per_variable: 10\n"
THREE = """
population_size: {2: 12, 3: 20}
indicators: [igd]
plots: [ranks, convergence]
experiments:
  main: {algorithms: [NSGA-II, FDV-swarm, LSMOEA-DVS, MOEAD-DE]}
  small: {algorithms: [FDV, NSGA-II], problems: [DTLZ1], objectives: [2], plots: []}
  tuning: {algorithms: [DGEA], sweep: {DGEA: {directions: [3, 6]}}, rows: [[DTLZ2, 2, 30]]}
"""


def plan_of(text, root):
    return Plan.from_config(yaml.safe_load(text), root)


def lines_of(path):
    return list(csv.reader(Path(path).read_text().splitlines()))


def test_each_experiment_has_its_own_columns_ranks_and_plots(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_outputs(plan_of(SMALL + THREE, root))
    made = {path.relative_to("results/paper").as_posix() for path in Path().glob("*/paper/*/*.csv")}
    kinds = ("igd", "friedman", "posthoc", "tests")
    assert {name for name in made if name.startswith(("tables", "figures", "paper_check"))} == {
        *(f"tables/{name}_{kind}.csv" for name in ("main", "small", "tuning") for kind in kinds),
        *(
            f"figures/{n}_{kind}.csv"
            for n in ("main", "tuning")
            for kind in ("ranks", "convergence")
        ),
        "figures/tuning_sweep.csv",
    }
    columns = {
        "main": ["NSGA-II", "FDV-swarm", "LSMOEA-DVS", "MOEAD-DE"],
        "small": ["FDV", "NSGA-II"],
        "tuning": ["DGEA directions=3", "DGEA directions=6", "DGEA"],
    }
    for name, expected in columns.items():
        assert lines_of(f"results/paper/tables/{name}_igd.csv")[0][3:-1] == expected
        ranked = lines_of(f"results/paper/tables/{name}_friedman.csv")[1:]
        assert {line[1] for line in ranked} == set(expected)
    small = lines_of("results/paper/tables/small_igd.csv")[1:-1]
    assert [line[:3] for line in small] == [["DTLZ1", "2", "20"], ["DTLZ1", "2", "40"]]
    assert {line[0] for line in lines_of("results/paper/figures/main_convergence.csv")[1:]} == {
        *columns["main"]
    }

    runs = {tuple(line[:5]): line[5:7] for line in lines_of("results/paper/runs.csv")}
    problem = lsmoea.get_problem("DTLZ2", 3, 40)
    again = lsmoea.minimize(problem, lsmoea.MOEADDE(population_size=20), evaluations=400, seed=2)
    used, igd = runs["MOEAD-DE", "DTLZ2", "3", "40", "2"]
    assert (int(used), float(igd)) == (405, lsmoea.igd(again.F, problem.pareto_front()))
    text = Path("results/paper/tables/main_igd.md").read_text()
    assert "With 3 objectives the population size is 20 for NSGA-II, and 15 for the others" in text
    assert "a budget of 10 evaluations for each variable" in text


def test_the_second_papers_table_is_one_configuration(root):
    study = plan_of((root / "examples/protocol.yaml").read_text(), root).study
    published = lines_of(root / "benchmarks/fidelity/second_paper_published.csv")[1:]
    stated = {
        (
            cell.algorithm.removesuffix("-swarm"),
            *cell[1:],
            size,
            study.budget(cell),
            len(study.seeds),
        )
        for cell in study.cells
        for size in [study.source_of(cell).build().population_size]
    }
    assert stated == {(*line[:2], *map(int, line[2:7])) for line in published if line[2] == "3"}


def test_an_algorithms_own_size_wins_and_the_command_line_may_give_one_for_each_m(root):
    words = ["population_size={2: 30, 3: 40}", "evaluations={2: 1e3, 3: 2000}", "tables=5"]
    words += ["parameters={WOF: {population_size: 50}}", "problems=DTLZ2", "dimensions=30"]
    study = Plan.from_config(parse_config(words), root).study
    cells = [Cell(name, "DTLZ2", n_obj, 30) for name in ("FDV", "WOF") for n_obj in (2, 3)]
    assert [study.source_of(cell).build().population_size for cell in cells] == [30, 40, 50, 50]
    assert [study.budget(cell) for cell in cells[:2]] == [1000, 2000]


@pytest.mark.parametrize(("size", "reused"), [(100, 2), (99, 0)])
def test_the_archive_serves_only_its_own_population_size(root, size, reused):
    text = (
        "{reuse: archive, seeds: 2, rows: [[DTLZ2, 2, 500]], experiments: {a: {algorithms: [FDV]}}"
    )
    plan = plan_of(f"{text}, population_size: {size}, plots: []}}", root)
    assert len(plan.reused.runs) == reused


def test_the_papers_tables_join_own_experiments_on_request(root):
    study = plan_of(f"{SMALL}tables: [5]\nexperiments: {{a: {{algorithms: [DGEA]}}}}", root).study
    assert [table.name for table in study.tables] == ["table05", "a_igd", "a_hv"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("population_size: {2: 100}", "population_size gives no number for 3 objectives"),
        ("population_size: {two: 100}", "'two' is not a number of objectives"),
        ("population_size: {2: 0, 3: 9}", "0 is not an integer from 1 up"),
        ("population_size: 3", "LMOEA-DS: population_size must be a whole number of at least 4"),
        ("population_size: 12\nalgorithms: [LERD]", "LERD: population_size=12 gives 10 weight"),
        ("evaluations: 500", "either evaluations or evaluations_per_variable"),
        ("experiments: {a: {algorithm: [FDV]}}", "algorithms"),
        ("experiments: {a: {algorithms: [FDV], seeds: 3}}", "Unknown configuration key 'seeds'"),
        ("experiments: {a: {algorithms: [FDV, fdv]}}", "names one algorithm twice"),
        ("experiments: {a: {algorithms: [FVD]}}", "Unknown algorithm 'FVD'"),
        ("experiments: {a: {algorithms: [FDV], sweep: {FDV: {rat: [1]}}}}", "Did you mean 'rate'"),
        ("experiments: {a: {algorithms: [FDV]}, A: {algorithms: [FDV]}}", "Two experiments"),
        ("experiments: {a: {algorithms: [FDV], plot_rows: [[WFG1, 2, 20]]}}", "experiment 'a'"),
        ("experiments: {a: {algorithms: [FDV]}}\nalgorithms: [WOF]", "none of the experiments"),
        ("experiments: {a: {algorithms: [FDV, WOF]}}\ncompare_with: FDV", "Put it last"),
        ("experiments: {a: {algorithms: [FDV]}}\nsweep: {FDV: {rate: [1]}}", "belongs inside"),
    ],
)
def test_a_wrong_key_or_size_is_refused_before_any_run(root, text, cause):
    with pytest.raises(lsmoea.InputError, match=cause):
        plan_of(SMALL + text, root)


def test_a_table_names_variants_sizes_and_compiled_code(root):
    text = """
    {problems: DTLZ2, objectives: 10, dimensions: 30, indicators: [seconds, hv],
     custom_algorithms: {Mine: examples/line_search.py:LineSearch},
     parameters: {WOF: {weight_search: repaired}},
     experiments: {a: {algorithms: [FDV, LMOCSO, WOF, Mine]}}}"""
    plan = plan_of(text, root)
    times, volumes = (remarks_on(table, plan.setups) for table in plan.study.tables)
    for words in ("FDV is run with NSGA-II", "LMOCSO is run without", "repaired weight search"):
        assert words in volumes
    assert volumes.endswith("the population size is 65 for LMOCSO, and 100 for the others.")
    assert "unlike the Python code of Mine" in times.removeprefix(volumes)


def test_equal_means_are_all_highlighted(tmp_path):
    table = Table("t", "IGD", "IGD", [Row("P", 2, 5)], list("abcd"))
    means = dict(zip(table.cells, [0.742091, 0.8, 0.742092, 0.742091], strict=True))
    write_table(tmp_path, table, analyse(table, {c: np.full(2, m) for c, m in means.items()}), "")
    assert (tmp_path / "t.md").read_text().count("**7.4209e-1") == 3
    assert (tmp_path / "t-body.tex").read_text().count(r"\textbf") == 3
