"""`lsmoea score` on fronts as other tools and people save them."""

import csv
import io
import pickle
import zipfile
from pathlib import Path

import moocore
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lsmoea.sheets import Sheet
from scipy.io import savemat
from user_files import CASES, F, cli, lines, rows_of, scratch, sphere, write  # noqa: F401

import lsmoea
from lsmoea.api.indicators import igd_plus
from lsmoea.io import limits
from lsmoea.io.array_table import ArrayTable
from lsmoea.io.fronts import read_front, read_fronts
from lsmoea.io.inference.objectives import ReadOptions


def points_in(path, **hints):
    return [front.F.tolist() for front in read_fronts(Path(path), ReadOptions(**hints)).fronts]


@pytest.mark.parametrize("name", sorted(path.name for path in (CASES / "fronts").iterdir()))
def test_the_cases(name):
    arguments = ["score", CASES / "fronts" / name, "-p", "DTLZ2", "-o", "scores.csv"]
    if name == "transposed.csv":
        assert "give --transposed" in cli(*arguments, status=1)
        arguments.append("--transposed")
    cli(*arguments)
    expected = [row for row in rows_of(CASES / "fronts.csv") if row["file"] == name]
    for found, row in zip(rows_of("scores.csv"), expected, strict=True):
        assert list(found) == ["source", "run", "points", "igd", "hv", "igd_plus"]
        for key in ("run", "points", "igd", "hv"):
            assert float(found[key]) == pytest.approx(float(row[key]), abs=1e-8)


ONE_FRONT = {
    "index and header of pandas": "Unnamed: 0,0,1\n" + lines("{i},{0},{1}"),
    "index of text": ",0,1\n" + lines("p{i},{0},{1}"),
    "R's row names": '"V1" "V2"\n' + lines('"{i}" {0} {1}'),
    "MATLAB's names": "Var1,Var2\n" + lines("{0},{1}"),
    "axes": "x,y\n" + lines("{0},{1}"),
    "variables": "x_0,x_1,cost,mass,c1\n" + lines("0.3,0.{i},{0},{1},0.5"),
    "variables called m and d": "m,d,f1,f2\n" + lines("{odd},{odd},{0},{1}"),
    "units in names": "f2 (kg),time,f1 (m)\n" + lines("{1},0.{i},{0}"),
    "text first": "name,note,kind,cost,mass\n" + lines("a{i},b,c,{0},{1}"),
    "text without a header": lines("a{i},b,c,{0},{1}"),
    "dates": "day,cost,mass\n" + lines("2020-01-0{i},{0},{1}"),
    "details above": "Seed,1\nPopulation,100\n\ncost,mass\n" + lines("{0},{1}"),
    "title with a number": "Front of 4 points\n" + lines("{0} {1}"),
    "title that looks like a header": "Final generation\n" + lines("{0} {1}"),
    "# over the row numbers": "#,cost,mass\n" + lines("{i},{0},{1}"),
    "MATLAB's rows": lines("{0}, {1};"),
    "count above": "4\n" + lines("{0} {1}"),
    "totals and a footnote": ",f1,f2\n" + lines("{i},{0},{1}") + "mean,1,1\nmax,2,2\nBy me\n",
    "printed list": lines("[{0}, {1}],"),
    "printed array": "[" + lines("[{0} {1}]")[:-1] + "]",
    "Markdown": "| f1 | f2 |\n|---|---|\n" + lines("| {0} | {1} |"),
    "double spacing": lines("{0} {1}\n"),
    "a seed for each point": "seed,f1,f2\n" + lines("{i},{0},{1}"),
    "line breaks in quotes": "f1,f2,note\n" + lines('{0},{1},"one\ntwo, 3"'),
    "stray quotes": "f1,f2,note\n" + lines('{0},{1},"'),
    "semicolons in notes": lines("{0},{1},a;5"),
    "a broken constraint": "f1,f2,g1\n0.1,0.1,0.5\n" + lines("{0},{1},-1"),
    "a violation": "f1,f2,CV\n0.1,0.1,-0.5\n" + lines("{0},{1},0"),
    "feasibility": "f1,f2,feasible\n0.1,0.1,False\n" + lines("{0},{1},True"),
    "failed trials": "number,values_cost,values_mass,params_a,state\n9,,,0.5,FAIL\n"
    + lines("{i},{0},{1},0.5,COMPLETE"),
    "Optuna's constraints": 'values_0,values_1,system_attrs_constraints\n0.1,0.1,"(-1.0, 2.0)"\n'
    + lines('{0},{1},"(-1.0, 0.0)"'),
    "MOEA Framework 5": "# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"
    "//NFE=100\n0.5 0.1 0.1 3.0\n" + lines("0.5 {0} {1} 0.0") + "#\n",
    "labelled rows": pd.DataFrame(F, columns=["f1", "f2"]).T.to_csv(),
}


@pytest.mark.parametrize("form", ONE_FRONT)
def test_one_front_among_other_things(form):
    assert points_in(write(ONE_FRONT[form])) == [F.tolist()]


def test_every_skipped_line_is_named():
    text = "My title\nf1,f2,g1\n0.1,0.1,1\n" + lines("{0},{1},0") + "Total,1,1\n"
    said = cli("score", write(text), "-p", "DTLZ2").splitlines()[0]
    assert said == (
        "Read file.csv: 5 rows, 1 run; objectives f1, f2; not objectives g1; skipped titles and "
        "comments (line 1); skipped totals (line 8); skipped infeasible points (line 3)."
    )
    assert "5 points" in cli("score", "file.csv", "-p", "DTLZ2", "--keep-infeasible")


RUNS = [sphere(seed, 12, radius=1 + seed / 5) for seed in range(3)]
FRAMES = [pd.DataFrame(run, columns=["cost", "mass"]) for run in RUNS]
SEVERAL_RUNS = {
    "empty lines": "\n".join(lines("{0} {1}", run) for run in RUNS),
    "labels": "".join(f"Run {k}\n" + lines("{0} {1}", run) for k, run in enumerate(RUNS)),
    "comments": "".join(f"# seed = {k}\n" + lines("{0},{1}", run) for k, run in enumerate(RUNS)),
    "joined files": "".join(frame.to_csv(index=False) for frame in FRAMES),
    "joined frames": pd.concat(FRAMES).to_csv(),
    "nameless frames": pd.concat(
        pd.DataFrame(run).assign(Seed=k) for k, run in enumerate(RUNS)
    ).to_csv(index=False),
    "runs and trials": "run,trial,f1,f2\n"
    + "".join(lines(f"{k},{{i}},{{0}},{{1}}", run) for k, run in enumerate(RUNS)),
    "algorithms and gaps": "algorithm,f1,f2\n"
    + "\n".join(lines(name + ",{0},{1}", run) for name, run in zip("AAB", RUNS, strict=True)),
}


@pytest.mark.parametrize("form", SEVERAL_RUNS)
def test_runs_are_never_pooled(form):
    assert points_in(write(SEVERAL_RUNS[form])) == [run.tolist() for run in RUNS]
    with pytest.raises(lsmoea.InputError, match="holds 3 runs"):
        read_front(Path("file.csv"))


@pytest.mark.parametrize("gaps", [[1], [3], [20], [7, 30], [2, 4, 39]])
@pytest.mark.parametrize("dominated", [0, 2])
def test_stray_empty_rows_leave_one_front(gaps, dominated):
    points = sphere(1, 44, 3)
    points[:dominated] += 1
    text = "\n".join(lines("{0},{1},{2}", part) for part in np.split(points, gaps))
    if gaps == [20]:  # Halves of a front may as well be two runs that have converged.
        assert "--runs-by none" in cli("score", write(text), "-p", "DTLZ2", status=1)
    else:
        assert points_in(write(text)) == [points.tolist()]


CONVERGED = [sphere(seed, 12) for seed in range(3)]
WITH_SETS = "".join(lines(f"{{0}} {{1}} {k}", run) for k, run in enumerate(RUNS))


@pytest.mark.parametrize(
    ("text", "advice", "hints", "expected"),
    [
        ("0,1\n" + lines("{0},{1}"), "--header", {"header": True}, [F]),
        ("0,1\n" + lines("{0},{1}"), "--no-header", {"header": False}, [np.vstack([[0, 1], F])]),
        (lines("{i}7,{0},{1}"), "--columns", {"columns": ["2-3"]}, [F]),
        (lines("{0},{1},0.0"), "--columns", {"columns": ["1", "2"]}, [F]),
        (lines("{0},{1},0.0"), "-M 3", {"n_obj": 3}, [np.c_[F, [0] * 4]]),
        ("x1,x2\n" + lines("{0},{1}"), "--columns", {"columns": ["X2", "x1"]}, [F[:, ::-1]]),
        ("f1,f2,f1.1\n" + lines("{0},{1},{0}"), "--columns", {"columns": ["f1", "f2"]}, [F]),
        ("a_f1,a_f2,b_f1,b_f2\n" + lines("{0},{1},0.5,0.5"), "twice", {"columns": ["1-2"]}, [F]),
        (pd.DataFrame(F.T).to_csv(), "--transposed", {"transposed": True}, [F]),
        (WITH_SETS, "--runs-by", {"columns": ["1-2"], "runs_by": ["3"]}, RUNS),
        ("f1 f2 gen\n" + WITH_SETS, "--runs-by gen", {"runs_by": ["gen"]}, RUNS),
        ("f1 f2 job\n" + WITH_SETS, "--runs-by none", {"runs_by": ["none"]}, [np.vstack(RUNS)]),
        (
            "\n".join(lines("{0} {1}", run) for run in CONVERGED),
            "--runs-by gaps",
            {"runs_by": ["gaps"]},
            CONVERGED,
        ),
    ],
    ids=lambda value: "" if not isinstance(value, str) or "\n" in value else value,
)
def test_two_readings_are_refused_and_a_flag_settles_them(text, advice, hints, expected):
    assert advice in cli("score", write(text), "-p", "DTLZ2", status=1)
    assert points_in("file.csv", **hints) == [run.tolist() for run in expected]


def frame(runs, named):
    names = [f"f{m + 1}" for m in range(runs[0].shape[1])] if named else None
    parts = [pd.DataFrame(run, columns=names) for run in runs]
    if runs[1:]:
        return pd.concat(part.assign(run=k) for k, part in enumerate(parts))
    return parts[0]


def save_sheets(path, runs):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"notes": ["nothing here"]}).to_excel(book, sheet_name="About", index=False)
        for k, run in enumerate(runs):
            frame([run], True).to_excel(book, sheet_name=f"run {k}", startrow=2, startcol=1)


def save_set(path, runs):
    head = f"# Variables = 2\n# Objectives = {runs[0].shape[1]}\n"
    rows = (["0.5 0.25 " + " ".join(map(repr, point)) for point in run.tolist()] for run in runs)
    path.write_text(head + "".join("//NFE=1\n" + "\n".join(run) + "\n#\n" for run in rows))


def as_cells(runs):
    cells = np.empty(len(runs), dtype=object)
    cells[:] = runs
    return cells


WRITERS = {
    "a.npy": lambda path, runs: np.save(path, np.stack(runs) if runs[1:] else runs[0]),
    "a.npz": lambda path, runs: np.savez_compressed(path, *runs),
    "b.npz": lambda path, runs: np.savez(path, X=np.ones((9, 30)), F=np.stack(runs)),
    "c.npy": lambda path, runs: np.save(path, frame(runs, True).to_records(index=False)),
    "c.npz": lambda path, runs: np.savez(path, **frame(runs, True).to_dict("list")),
    "a.mat": lambda path, runs: savemat(path, {"PopObj": np.dstack(runs), "N": 100}),
    "b.mat": lambda path, runs: savemat(path, {"runs": as_cells(runs)}, do_compression=True),
    "a.xlsx": lambda path, runs: frame(runs, False).to_excel(path),
    "b.xlsx": save_sheets,
    "a.set": save_set,
}


@st.composite
def random_runs(draw):
    shape = draw(st.integers(1, 3)), draw(st.integers(6, 12)), draw(st.integers(2, 5))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    values = rng.normal(draw(st.sampled_from([0, 5])), 1, shape) * 10.0 ** draw(st.integers(-9, 5))
    # A workbook keeps 15 digits.
    return list(np.vectorize(lambda value: float(f"{value:.14e}"))(values))


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=12)
@given(runs=random_runs())
def test_random_fronts_come_back_from_each_format(tmp_path_factory, name, runs):
    WRITERS[name](path := tmp_path_factory.mktemp("front") / name, runs)
    assert points_in(path) == [run.tolist() for run in runs]


@settings(max_examples=300)
@given(
    runs=random_runs(),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Résumé of 3 runs\n\n", "# made on 2020-01-31\n" * 300, "% a, b\n"]),
    stem=st.sampled_from([None, "f", "F_", "obj", "Objective", "values_"]),
    digits=st.sampled_from([None, "%.14e", "%+.14E"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    index=st.booleans(),
    note=st.booleans(),
)
def test_random_fronts_come_back_from_each_spelling(
    tmp_path_factory, runs, marks, encoding, ending, title, stem, digits, quoting, index, note
):
    table = frame(runs, False)
    table = table.rename(columns=lambda k: f"{stem}{k}" if stem and k != "run" else k)
    table = table.assign(note="fine") if note else table
    header = bool(stem or index or runs[1:])
    text = table.to_csv(
        sep=marks[0],
        decimal=marks[1],
        float_format=digits,
        quoting=quoting,
        index=index,
        header=header,
        lineterminator="\n",
    )
    path = tmp_path_factory.getbasetemp() / "spelling.csv"
    path.write_bytes((title + text).replace("\n", ending).encode(encoding))
    assert points_in(path) == [run.tolist() for run in runs]


def test_parts_of_a_file():
    np.savez("pymoo.npz", X=F, F=F, G=[[0], [1], [0], [0]], pop=np.array([{}], dtype=object))
    assert points_in("pymoo.npz") == [F[[0, 2, 3]].tolist()]
    savemat("two.mat", {"before": F + 1, "after": F})
    assert "--part" in cli("score", "two.mat", "-p", "DTLZ2", status=1)
    assert points_in("two.mat", part="AFTER") == [F.tolist()]
    np.savetxt("ascii.mat", F)
    assert points_in("ascii.mat") == [F.tolist()]
    np.save("turned.npy", F.T)
    assert "--transposed" in cli("score", "turned.npy", "-p", "DTLZ2", status=1)
    assert points_in("turned.npy", transposed=True) == [F.tolist()]


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("executed"),)


def test_nothing_is_executed():
    np.save("a.npy", np.array([Trap()]))
    np.savez("a.npz", F=np.array([Trap()]))
    Path("a.pkl").write_bytes(pickle.dumps(Trap()))
    for name in ("a.npy", "a.npz", "a.pkl"):
        assert "can run code" in cli("score", name, "-p", "DTLZ2", status=1)
    assert not Path("executed").exists()


def test_a_fraction_in_an_array_is_never_read_as_thousands():
    table = ArrayTable(Path("a.npy"), [np.array([1.125, 1125]), np.array(["1.125", "2"])])
    fraction, integer = table.lines
    assert (table.whole_number(integer, 0), table.whole_number(fraction, 1)) == (1125, 1125)
    with pytest.raises(lsmoea.InputError, match="not a whole number"):
        table.whole_number(fraction, 0)


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "u1", "i8"])
@pytest.mark.parametrize("transposed", [False, True])
def test_an_array_keeps_its_exact_values(dtype, transposed):
    array = (100 * F).astype(dtype)
    np.save("a.npy", array.T if transposed else array)
    assert points_in("a.npy", n_obj=2, transposed=transposed) == [array.tolist()]


def test_a_cell_at_fault_in_an_array_is_named():
    array = F.copy()
    array[2, 1] = np.nan
    np.save("a.npy", array)
    with pytest.raises(lsmoea.InputError, match="row 3: 'nan' in column 2 is not a finite"):
        points_in("a.npy", n_obj=2)
    np.save("a.npy", array.T)
    with pytest.raises(lsmoea.InputError, match="column 3: 'nan' in column 2 is not a finite"):
        points_in("a.npy", n_obj=2, transposed=True)


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "b.mat", "a.xlsx"])
def test_a_truncated_file_is_refused(name):
    WRITERS[name](path := Path(name), [F])
    data = path.read_bytes()
    for size in (0, 5, len(data) // 2, len(data) - 20):
        path.write_bytes(data[:size])
        assert name in cli("score", name, "-p", "DTLZ2", status=1)


def test_a_damaged_mat_file_does_not_reach_scipy():
    savemat("a.mat", {"F": F})
    data = bytearray(Path("a.mat").read_bytes())
    data[-F.nbytes - 8] = 200  # the type of the numbers
    Path("a.mat").write_bytes(data)
    assert "damaged" in cli("score", "a.mat", "-p", "DTLZ2", status=1)


def test_limits(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD900000"] = 1, 2
    book.save("corner.xlsx")
    assert "10,000,000 cells" in cli("score", "corner.xlsx", "-p", "DTLZ2", status=1)
    assert "1,000,000 rows" in cli("score", write("1,2\n" * 1_000_002), "-p", "DTLZ2", status=1)
    header = io.BytesIO()
    shape = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 2)}
    np.lib.format.write_array_header_1_0(header, shape)
    Path("boast.npy").write_bytes(header.getvalue())
    assert "500 MB when unpacked" in cli("score", "boast.npy", "-p", "DTLZ2", status=1)

    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 10**6)
    np.savez_compressed("big.npz", F=np.zeros((10**5, 2)))
    savemat("big.mat", {"F": np.zeros((10**5, 2))}, do_compression=True)
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2 * 10**6)
    for name in ("big.npz", "big.mat", "big.xlsx"):
        assert "1 MB when unpacked" in cli("score", name, "-p", "DTLZ2", status=1)


def test_several_files_are_summarised():
    names = [write(lines("{0},{1}", run), f"={k}.csv") for k, run in enumerate(RUNS)]
    output = cli("score", *names, "-p", "DTLZ2", "-o", "scores.csv")
    front = lsmoea.get_problem("DTLZ2").pareto_front()
    values = [lsmoea.igd(run, front) for run in RUNS]
    found = {line.split()[2]: float(line.split()[3]) for line in output.splitlines()[-3:]}
    expected = {"mean": np.mean(values), "sd": np.std(values, ddof=1), "median": values[1]}
    assert found == pytest.approx(expected)
    rows = rows_of("scores.csv")
    assert [row["source"] for row in rows] == ["'=0.csv", "'=1.csv", "'=2.csv"]
    assert [float(row["igd_plus"]) for row in rows] == [igd_plus(run, front) for run in RUNS]
    assert "would replace" in cli("score", *names, "-p", "DTLZ2", "-o", names[1], status=1)


def test_own_fronts_references_and_directions():
    write("id,cost,yield,time\n1,1,1,0.5\n2,3,3,0.7\n3,3,2,0.1\n")
    write("yield,cost\n1,0\n4,3\n", "true.csv")
    chosen = ["score", "file.csv", "--columns", "cost,yield"]
    assert cli(*chosen, "--maximize", "yield", "--reference", "4,0").endswith("objectives\nHV 5\n")
    assert cli(*chosen, "--maximize", "all", "--reference", "-1,0").endswith("HV 12\n")
    assert "\nIGD 1\n" in cli(*chosen, "--maximize", 2, "--front", "true.csv")
    write("0 1.0\n3 4\n", "bare.txt")
    assert "\nIGD 1\n" in cli(*chosen, "--maximize", 2, "--front", "bare.txt")
    assert "expected 3" in cli(*chosen, "--reference", "1,1,1", status=1)
    assert "'yeild' is not one column" in cli(
        *chosen, "--maximize", "yeild", "-p", "WFG4", status=1
    )
    assert "--reference" in cli(*chosen, status=2)
    negated = cli("score", write(lines("{0},-{1}")), "-p", "DTLZ2", "--maximize", 2)
    plain = cli("score", write(lines("{0},{1}")), "-p", "DTLZ2")
    assert negated.splitlines()[1:] == plain.splitlines()[1:]


def test_flags_for_the_scored_file_do_not_cost_the_true_front_a_point():
    true = write(lines("{0},{1}"), "true.csv")
    headed, turned = (
        write("0,1\n" + lines("{0},{1}")),
        write(lines("{0},{1},{2},{3}", F.T), "t.csv"),
    )
    for arguments in ([headed, "--header"], [turned, "--transposed"]):
        output = cli("score", *arguments, "--front", true)
        assert "true.csv: 4 rows" in output and "\nIGD 0\n" in output


def test_a_saved_result_keeps_its_constraints_and_directions():
    points = np.array([[1.0, 1], [3, 3], [0, 9]])
    about = {"evaluations": 3, "algorithm": "A", "problem": "P", "seed": 7}
    lsmoea.Result(
        X=points,
        F=points,
        history=[lsmoea.Snapshot(3, points)],
        G=np.array([[0.0], [-1], [1]]),
        maximize=[False, True],
        **about,
    ).save("result.npz")
    output = cli("score", "result.npz", "--reference", "4,0", "-o", "scores.csv")
    assert "maximised f2" in output and "infeasible points (row 3)" in output
    [row] = rows_of("scores.csv")
    assert list(row.values()) == ["result.npz", "7", "2", "", "5.0", ""]


def test_fronts_that_do_not_belong_together():
    write("problem,f1,f2\n" + lines("DTLZ2,{0},{1}") + lines("WFG4,{0},{1}"))
    assert "several problems" in cli("score", "file.csv", "-p", "DTLZ2", status=1)
    names = [write(head + lines("{0},{1}"), head[0]) for head in ("a,b\n", "b,a\n")]
    assert "different orders" in cli("score", *names, "-p", "DTLZ2", status=1)


def test_the_released_sheet():
    sheet = Sheet(write("Title\nD;igd\n1.000;0,25\n"))
    assert (sheet.header, sheet.separator, sheet.width) == (["D", "igd"], ";", 2)
    assert sheet.whole_number(sheet.lines[0], 0) == 1000
    assert sheet.numbers([1]).tolist() == [[0.25]]


@pytest.mark.parametrize("shift", [[-5, -5], [-0.5, -0.5], [-3, 2], [0, -1]])
def test_hv_grows_with_each_point_of_a_negative_front(shift):
    front = sphere(1, 30) + shift
    volumes = [lsmoea.hv(front[:count], front) for count in range(1, 31)]
    assert (np.diff(volumes) > 0).all() and volumes[-1] < 1
    assert lsmoea.hv(front + 0.01, front) < volumes[-1] < lsmoea.hv(front - 0.01, front)
    assert lsmoea.hv(-front, -front, maximize=True) == volumes[-1]


def test_plain_hv_and_igd_plus():
    points, front = sphere(1, 20, 3, 1.1), sphere(2, 50, 3)
    assert lsmoea.hv(points, reference=[1, 2, 2]) == moocore.hypervolume(points, ref=[1, 2, 2])
    assert lsmoea.hv(points, reference=[0, 0, 0]) == 0
    worse = np.maximum(points[None] - front[:, None], 0)
    assert igd_plus(points, front) == pytest.approx(np.linalg.norm(worse, axis=2).min(1).mean())
    for arguments, cause in [
        ({}, "either a true front or a reference"),
        ({"front": front, "reference": [2, 2, 2]}, "not both"),
        ({"reference": [2, 2]}, "reference has 2"),
        ({"reference": front}, "one point"),
        ({"front": front, "maximize": [0, 1, 2]}, "maximize must be"),
    ]:
        with pytest.raises(lsmoea.InputError, match=cause):
            lsmoea.hv(points, **arguments)
