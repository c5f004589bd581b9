"""Fronts whose scores could go wrong in silence: pooled, flat, wide, infeasible or compressed."""

import bz2
import gzip
import io
import lzma
import math
import tomllib
import zipfile
from pathlib import Path

import moocore
import numpy as np
import pytest
from user_files import cli, rows_of, scored, scratch, sphere, text_of, write  # noqa: F401

import lsmoea
from lsmoea.io import limits

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LINE = [[0, 1], [0.5, 0.5], [1, 0]]


def column(name):
    return [float(row[name]) for row in rows_of("scores.csv")]


@pytest.mark.parametrize("heading", ["seed", "algorithm", "batch"])
def test_only_the_non_dominated_points_of_pooled_runs_are_the_true_front(heading):
    path = write(f"{heading},f1,f2\n1,1,4\n1,4,1\n2,2,2\n3,3,3\n4,5,5\n5,2,2\n")
    output = cli("score", path, "--front", path, "--runs-by", heading, "-o", "scores.csv")
    assert column("igd") == pytest.approx([0.745356, 1.490712, 1.962117, 4.162951, 1.490712])
    assert "Left 3 dominated or repeated points out of the true front" in output


def test_a_reference_set_keeps_its_repeats_and_pooled_runs_do_not():
    scored(write("f1,f2\n0,1\n"), "--front", write("f1,f2\n0,1\n0,1\n3,-3\n", "true.csv"))
    assert column("igd") == [5 / 3]
    scored("file.csv", "--front", write("run,f1,f2\n1,0,1\n2,0,1\n2,3,-3\n", "true.csv"))
    assert column("igd") == [5 / 2]


@pytest.mark.parametrize("maximize", [False, True])
def test_a_flat_objective_leaves_the_hv_of_the_others(maximize):
    flat = np.column_stack([LINE, np.zeros(3)])
    volume = lsmoea.hv(flat, flat, maximize=[False, False, maximize])
    assert volume == lsmoea.hv(LINE, LINE) == pytest.approx(0.380165, abs=1e-6)


def test_a_point_below_the_box_keeps_platemos_value_with_a_warning():
    points = [[0.5, 0.5], [-5, 3]]
    with pytest.warns(RuntimeWarning, match="below the front's box in objective 1"):
        volume = lsmoea.hv(points, LINE)
    assert volume == lsmoea.hv(points, LINE, warn_if_rescaled=False) == pytest.approx(1 / 11)
    lsmoea.hv([[-1e-17, 1]], LINE)
    runs = write("run,f1,f2\n1,0.5,0.5\n2,0.5,0.5\n2,-5,3\n")
    output = cli("score", runs, "--front", write("f1,f2\n" + text_of(LINE), "true.csv"))
    (warning,) = (line for line in output.splitlines() if line.startswith("Warning"))
    assert "file.csv run 2: A point lies below" in warning and "give --reference" in warning


def test_igd_is_right_beyond_31_objectives_or_refused(root, monkeypatch):
    F, front = sphere(1, 5, 40), sphere(2, 7, 40)
    expected = np.linalg.norm(F[:, None] - front, axis=2).min(axis=0).mean()
    assert lsmoea.igd(F, front) == pytest.approx(expected)
    with pytest.raises(lsmoea.InputError, match="for HV the most is 31"):
        lsmoea.hv(F, front)
    with pytest.raises(lsmoea.InputError, match="the most is 255"):
        lsmoea.igd(sphere(1, 2, 300), sphere(2, 2, 300))
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    assert "moocore>=0.3.2" in project["dependencies"]
    monkeypatch.setattr(moocore, "__version__", "0.3.0")
    with pytest.raises(lsmoea.InputError, match=r"need moocore 0\.3\.2"):
        lsmoea.igd(F, front)


def test_a_slow_hv_is_approximated_on_any_scales_and_says_so():
    # Ten objectives, but with a volume that is quick to know: eight of them are flat.
    curve, scales = sphere(1, 100), 10.0 ** np.arange(-4, 6)
    F = np.hstack([curve, np.zeros((100, 8))]) * scales
    expected = lsmoea.hv(curve, reference=[1, 1]) * scales.prod()
    with pytest.warns(RuntimeWarning, match="HV is approximate"):
        assert lsmoea.hv(F, reference=scales) == pytest.approx(expected, rel=0.01)


def test_an_exact_hv_can_be_asked_for():
    F, reference = 1 - np.eye(16)[:13] / 2, [2] * 16
    assert lsmoea.hv(F, reference=reference, exact=True) == 7.5
    command = ["score", write(text_of(F)), "--reference", ",".join("2" * 16)]
    assert "give --exact" in cli(*command)
    assert "approximate" not in cli(*command, "--exact")


def test_nine_objectives_are_scored_but_never_guessed():
    header = ",".join(f"f{m}" for m in range(1, 10))
    path = write(f"{header}\n{text_of(1 - np.eye(9) / 2)}")
    assert scored(path, "--reference", ",".join("2" * 9)) == [("1", 9, 5.5)]
    assert "IGD 0\n" in cli("score", path, "--front", path)
    nameless = write(text_of(sphere(1, 12, 9)), "nameless.csv")
    for flags in (["-p", "DTLZ2"], ["--front", nameless]):
        assert "--columns" in cli("score", nameless, *flags, status=1)
        assert "9 objectives" in cli("score", nameless, *flags, "-M", 9)


def test_an_infeasible_run_scores_worst_beside_the_others():
    path = write("run,f1,f2,cv\n1,1,3,0\n1,3,1,0\n2,1,1,0.4\n2,2,0.5,0.2\n3,2,2,0\n")
    assert scored(path, "--reference", "4,4") == [("1", 2, 5), ("2", 0, 0), ("3", 1, 4)]
    alone = write("f1,f2,cv\n1,1,0.4\n", "alone.csv")
    output = cli("score", alone, path, "--front", path, "-o", "scores.csv")
    assert "alone.csv run 1, file.csv run 2: No point is finished and feasible" in output
    assert list(map(math.isinf, column("igd"))) == [True, False, True, False]
    assert "give --keep-infeasible" in cli("score", alone, "--reference", "4,4", status=1)


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("front.dat", content)
    return packed.getvalue()


PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zip": zipped}


@pytest.mark.parametrize(("suffix", "pack"), PACKERS.items())
def test_compressed_files_are_read_within_the_limit(suffix, pack, monkeypatch):
    np.save("front.npy", [[1, 3], [3, 1]])
    contents = {
        "front.npy": Path("front.npy").read_bytes(),
        "front.dat": b"1 3\n3 1\n" + b" " * 999,
    }
    for name, content in contents.items():
        (path := Path(f"{name}.{suffix}")).write_bytes(pack(content))
        assert scored(path, "--reference", "4,4") == [("1", 2, 5)]
    monkeypatch.setattr(limits, "LARGEST_FILE", 500)
    assert "when unpacked" in cli("score", path, "--reference", "4,4", status=1)
    path.write_bytes(path.read_bytes()[:16])
    assert "cannot be unpacked" in cli("score", path, "--reference", "4,4", status=1)
    book = path.rename(f"front.xlsx.{suffix}")
    assert "unpack it first" in cli("score", book, "--reference", "4,4", status=1)
