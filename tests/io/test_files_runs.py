"""`lsmoea check` and `lsmoea compare` on runs from tables and from PlatEMO's folder."""

import io
import shutil
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.io import savemat
from user_files import CASES, cli, rows_of, scratch, sphere, write  # noqa: F401

import lsmoea
from lsmoea.io.cells import Cell
from lsmoea.io.fronts import read_front
from lsmoea.io.runs import read_run_values

CELL = Cell("LMOCSO", "DTLZ2", 2, 500)
HEAD = "algorithm,problem,M,D,seed,igd\n"
ROWS = "LMOCSO,DTLZ2,2,500,1,0.25\nLMOCSO,DTLZ2,2,500,2,0.5\n"


@pytest.mark.parametrize("case", rows_of(CASES / "runs.csv"), ids=lambda case: case["file"])
def test_the_cases(case):
    arguments = ["check", CASES / "runs" / case["file"], *case["flags"].split(), "-o", "out.csv"]
    if case["mean_igd"] == "refused":
        assert "IGD+ is another indicator" in cli(*arguments, status=1)
        return
    cli(*arguments)
    [row] = rows_of("out.csv")
    assert (row["indicator"], row["algorithm"], row["runs"]) == ("IGD", "LMOCSO", case["runs"])
    assert float(row["mean"]) == pytest.approx(float(case["mean_igd"]), abs=1e-8)


TABLES = {
    "pandas' index": pd.read_csv(io.StringIO(HEAD + ROWS)).to_csv(),
    "whole numbers with decimals": HEAD + ROWS.replace(",2,500,", ",2.000,500.000,"),
    "much text in the first row": HEAD[:-1] + ",p,q,r,s,t\n" + ROWS.replace("25", "25,a,b,c,d,e"),
    "a number that the first row lacks": HEAD[:-1] + ",time\n" + ROWS.replace("0.5", "0.5,7"),
    "details above": "Population,100\nBudget,150000\n" + HEAD + ROWS,
    "summaries": HEAD + ROWS + "LMOCSO,DTLZ2,2,500,mean,0.375\nTotal,,4,1000,3,0.75\n",
    "other problems": HEAD + "LMOCSO,ZDT1,2,500,1,nan\n" + ROWS,
    "both run and seed": "Run," + HEAD + ROWS.replace("LMOCSO", "1,LMOCSO"),
    **{
        name: HEAD.replace("igd", f"igd,{name}") + ROWS.replace("\n", ",0.125\n")
        for name in ("IGD+", "IGDp", "igd_plus", "IGD⁺", "IGD (+)", "IGDX", "ΔIGD", "GD")
    },
}


@pytest.mark.parametrize("form", TABLES)
@pytest.mark.filterwarnings("ignore:Read file.csv")
def test_tables_of_runs(form):
    assert read_run_values(write(TABLES[form])) == {"IGD": {CELL: [0.25, 0.5]}}


def test_one_line_says_what_was_read():
    rows = ROWS + "Mine,DTLZ2,2,500,1,0.1\nWOF,UF1,2,500,1,0.1\n"
    text = "My runs\n" + HEAD.replace("\n", ",host\n") + rows + "Total,,8,2000,5,0.95\n"
    assert cli("check", write(text)).splitlines()[0] == (
        "Read file.csv: 4 rows, 3 runs; used algorithm, problem, M, D, seed, igd; skipped 1 row of "
        "unknown problems (UF1); ignored host; skipped titles and comments (line 1); skipped "
        "totals (line 7); skipped 1 run of algorithms that the paper lacks (Mine)."
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + ROWS.replace("0.25", "crashed"), "line 2: 'crashed'"),
        (HEAD + "LMOCSO,DTLZ2,2,,,\n" + ROWS, "line 2: this row lacks numbers"),
        (HEAD + ROWS.replace("0.25", "-1"), "line 2: IGD and HV cannot be negative"),
        (HEAD.replace("seed", "generation") + ROWS, "runs or generations"),
        (
            HEAD.replace("seed", "what") + ROWS.replace("0,1", "0,mean").replace("0,2", "0,std"),
            "shows summaries",
        ),
    ],
)
def test_rows_that_are_no_runs_are_refused(text, message):
    assert message in cli("check", write(text), status=1)


def test_similar_names_are_not_merged():
    names = ["WOF", "wof", "WOF*", "WOF+", "mu=1.5", "MU=1.5", "mu=15", "LMOEADS"]
    write("algorithm,problem,M,D,igd\n" + "".join(f"{name},DTLZ2,2,500,0.5\n" for name in names))
    found = {c.algorithm: len(v) for c, v in read_run_values(Path("file.csv"))["IGD"].items()}
    assert found == {"WOF": 2, "WOF*": 1, "WOF+": 1, "mu=1.5": 2, "mu=15": 1, "LMOEA-DS": 1}


def test_workbooks_with_merged_cells_and_several_sheets():
    table = pd.read_csv(io.StringIO(HEAD + ROWS)).set_index(
        ["algorithm", "problem", "M", "D", "seed"]
    )
    with pd.ExcelWriter("runs.xlsx") as book:
        pd.DataFrame({"setting": ["N"], "value": [100]}).to_excel(book, sheet_name="Settings")
        table.to_excel(book, sheet_name="IGD")
        table.rename(columns={"igd": "hv"}).to_excel(book, sheet_name="HV")
    assert read_run_values(Path("runs.xlsx")) == {
        name: {CELL: [0.25, 0.5]} for name in ("IGD", "HV")
    }
    assert "found no runs in runs.xlsx[Settings]" in cli("check", "runs.xlsx")


def test_no_run_counts_twice():
    first, copy = write(HEAD + ROWS), write(HEAD + ROWS, "copy.csv")
    assert "2 rows, 2 runs" in cli("check", first, first)
    assert "are in file.csv, line 2 already" in cli("check", first, copy, status=1)


def test_scores_can_be_checked():
    for seed in (1, 2):
        np.save(f"{seed}.npy", sphere(seed, 20, radius=1.3))
    cli("score", "1.npy", "2.npy", "-p", "DTLZ2", "-o", "scores.csv")
    output = cli("check", "scores.csv", "-a", "LMOCSO", "-p", "DTLZ2", "-M", 2, "-D", 500)
    assert "2 rows, 2 runs" in output and "\nHV   LMOCSO" in output


# SciPy cannot write MATLAB's objects, so these functions write the bytes that MATLAB does.
def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + b"\0" * (-len(data) % 8)


def matrix(kind, shape, body, name=""):
    flags, size = element(6, struct.pack("<II", kind, 0)), element(5, struct.pack("<ii", *shape))
    return element(14, flags + size + element(1, name.encode()) + body)


def numbers(values, dtype="<f8"):
    array = np.atleast_2d(np.asarray(values, dtype))
    kind, stored = {"<f8": (6, 9), "<u4": (13, 6), "u1": (9, 2)}[dtype]
    return matrix(kind, array.shape, element(stored, array.tobytes("F")))


def opaque(class_name, body):
    names = b"".join(element(1, name) for name in (b"", b"MCOS", class_name))
    return element(14, element(6, struct.pack("<II", 17, 0)) + names + body)


def solutions(populations):
    """An array of objects for each population of (objectives, constraint), and the hidden part."""
    arrays, values, records, lists = [], [], [0] * 6, [0, 0]
    for members in populations:
        first = len(records) // 6
        for number, (objectives, constraint) in enumerate(members, first):
            records += [1, 0, 0, 0, number, number]
            at = len(values)
            lists += [3, 1, 1, at, 2, 1, at + 1, 3, 1, at + 2]
            values += [numbers([0.5, 0.5]), numbers(objectives), numbers(constraint)]
        words = [0xDD000000, 2, 1, len(members), *range(first, first + len(members)), 1]
        arrays.append(opaque(b"SOLUTION", numbers(np.c_[words], "<u4")))
    names = b"dec\0obj\0con\0SOLUTION\0".ljust(24, b"\0")
    regions = [[0, 0, 0, 0, 0, 4, 0, 0], [], records, lists, []]
    offsets = np.cumsum([40 + len(names), *(4 * len(region) for region in regions)])
    index = np.array([3, 4, *offsets, 0, 0], "<u4").tobytes() + names
    index += b"".join(np.array(region, "<u4").tobytes() for region in regions)
    cells = [numbers(np.c_[list(index)], "u1"), numbers([]), *values]
    wrapper = opaque(b"FileWrapper__", matrix(1, (len(cells), 1), b"".join(cells)))
    fields = struct.pack("<HHi", 5, 4, 5) + element(1, b"MCOS\0")
    return arrays, numbers(list(b"\0\1IM\0\0\0\0" + matrix(2, (1, 1), fields + wrapper)), "u1")


def save_run(name, F, metric, evaluations=150_000):
    path = Path("Data", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    savemat(path, {"metric": {"runtime": 1.0, **metric}}, do_compression=True)
    last = [(point, 0) for point in F] + [(0 * F[0], 1)]  # and one that is infeasible
    arrays, hidden = solutions([[(point, 0) for point in F + 1], last])
    cells = numbers(100) + numbers(evaluations) + b"".join(arrays)
    path.write_bytes(path.read_bytes() + matrix(1, (2, 2), cells, "result") + hidden)
    return path


def test_platemo_with_and_without_saved_indicators():
    F, front = sphere(1, 5, radius=1.01), lsmoea.get_problem("DTLZ2").pareto_front()
    path = save_run("LMOEADS/LMOEADS_DTLZ2_M2_D500_10.mat", F, {})
    save_run("LMOEADS/LMOEADS_DTLZ2_M2_D500_2.mat", F, {"IGD": [[9], [0.5]], "IGDp": [9, 9]})
    save_run("LMOEADS/LMOEADS_C1_DTLZ2_M2_D500_1.mat", F, {})
    save_run("My_EA/My_EA_WFG2_M2_D501_1.mat", F, {"IGD": [9, 2], "HV": [0, 0.25]})
    savemat("Data/Setting.mat", {"Setting": "x", "Environment": [30, 1]})
    Path("Data/._junk.mat").write_bytes(b"\0")
    with pytest.warns(UserWarning, match="C1_DTLZ2"):
        values = read_run_values(Path("Data"))
    cell, own = CELL._replace(algorithm="LMOEA-DS"), Cell("My_EA", "WFG2", 2, 500)
    assert values["IGD"] == {cell: [0.5, lsmoea.igd(F, front)], own: [2]}
    assert values["HV"] == {cell: [lsmoea.hv(F, front)] * 2, own: [0.25]}
    output = cli("check", "Data")
    assert "computed IGD from the last population of 1 run" in output and "Setting.mat" in output
    assert "Warning" not in output
    assert f"IGD {lsmoea.igd(F, front):.10g}" in cli("score", path, "-p", "DTLZ2")
    assert "it is of DTLZ2, not WFG4" in cli("score", path, "-p", "WFG4")
    shutil.copy(path, "renamed.mat")
    assert "5 points" in cli("score", "renamed.mat", "-p", "DTLZ2")
    assert "Give it with --algorithm" in cli("check", "renamed.mat", status=1)


def test_platemo_solutions_as_plain_structures():
    F, result = sphere(1, 5), np.empty((1, 2), dtype=object)
    members = np.array([(point, 0.0) for point in F], dtype=[("obj", object), ("con", object)])
    result[0, 0], result[0, 1] = 150_000, members
    savemat("WOF_DTLZ2_M2_D500_1.mat", {"result": result, "metric": {"runtime": 1.0}})
    assert read_front(Path("WOF_DTLZ2_M2_D500_1.mat")).tolist() == F.tolist()


def test_platemo_files_that_need_a_word():
    path = save_run("WOF/WOF_DTLZ2_M2_D500_1.mat", sphere(1, 5), {}, evaluations=10_000)
    assert "took 10,000 evaluations" in cli("check", "Data")
    assert "took 10,000 evaluations" in " ".join(cli("compare", "Data").split())
    savemat(path, {"metric": {"runtime": 1.0}})
    assert "experiment module" in cli("check", "Data", status=1)
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    assert "'-v7'" in cli("check", "Data", status=1)
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + b"\x0f\0\0\0" * 9)
    assert "damaged" in cli("check", "Data", status=1)


def test_an_imported_copy_of_a_column_gets_that_columns_cells_and_marks(root):
    copy = pd.read_csv(root / "archive/runs/FDV.csv", dtype=str).assign(algorithm="=My_EA")
    copy.to_csv("mine.csv", index=False)
    output = cli("compare", "mine.csv", "-o", "out")
    assert "the user's word" in " ".join(output.split())
    for number in range(5, 11):
        ours, rows = (rows_of(f"{at}/table{number:02}.csv") for at in (root / "tables", "out"))
        assert list(rows[0])[-3:] == ["'=My_EA (imported)", "LSMOEA-DVS", "note"]
        assert [row["'=My_EA (imported)"] for row in rows] == [row["FDV"] for row in rows]
        assert [row["WOF"] for row in rows] == [row["WOF"] for row in ours]
    ranks = {(r["Indicator"], r["Algorithm"]): r for r in rows_of("out/friedman.csv")}
    assert ranks["HV", "'=My_EA (imported)"]["Mean rank"] == ranks["HV", "FDV"]["Mean rank"]
    assert ranks["HV", "FDV"]["Rows"] == "150"
    files = list(Path("out").iterdir())
    assert {"table05.tex", "table10.md", "friedman.csv"} < {path.name for path in files}
    assert all(b"user's word" in path.read_bytes() for path in files)

    cli("compare", CASES / "runs/Data", "-o", "out")
    stems = {path.stem.removesuffix("-body") for path in Path("out").iterdir()}
    assert stems == {"table05", "friedman", "posthoc", "tests", "ranks"}
    shutil.copy(root / "tables/table06.md", "out")
    assert "would be replaced" in cli("compare", "mine.csv", "-o", "out", status=1)


def test_marks_against_an_imported_column_use_all_runs(root):
    source = CASES / "runs/unknown_algorithm.csv"
    cli("compare", source, "--compare-with", "mymoea")
    row, _ = rows_of("results/imported/table05.csv")
    assert list(row)[-4:-1] == ["LSMOEA-DVS", "LMOCSO (imported)", "MyMOEA (imported)"]
    assert row["LSMOEA-DVS"].endswith("+") and row["LMOCSO"].endswith("-")

    archived = pd.read_csv(root / "archive/runs/LMOCSO.csv").query("problem=='DTLZ2'&M==2&D==500")
    values = [*archived.igd, *[9.0] * 30]  # Only its later runs are worse.
    assert stats.mannwhitneyu(values, archived.igd).pvalue < 0.05
    write("igd,host\n" + "".join(f"{value},a\n" for value in values))
    flags = ["-a", "New", "-p", "DTLZ2", "-M", 2, "--compare-with", "LMOCSO"]
    cli("compare", "file.csv", *flags, "-D", 500)
    assert rows_of("results/imported/table05.csv")[0]["New (imported)"].endswith("-")
    assert "No run belongs" in cli("compare", "file.csv", *flags, "-D", 30, status=1)
