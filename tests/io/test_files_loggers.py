"""The files of Deb's NSGA-II in C and of COCO, with made-up numbers in their layouts."""

import csv
from pathlib import Path

import numpy as np
import pytest
from user_files import cli, scored, scratch, sphere, write  # noqa: F401

import lsmoea

BOX = ["--reference", "4,4"]
RUNS = [sphere(seed, 8, radius=3 - seed).round(4) for seed in range(3)]


def volume(points):
    return lsmoea.hv(points, reference=[4] * points.shape[1])


def deb_header(n_obj=2, n_con=0, n_real=2, n_bits=0):
    return (
        "# This file contains the data of final population\n"
        f"# of objectives = {n_obj}, # of constraints = {n_con}, # of real_var = {n_real}, "
        f"# of bits of bin_var = {n_bits}, constr_violation, rank, crowding_distance\n"
    )


def deb_rows(points, n_con=0, n_real=2, n_bits=0, slack=0.5):
    """Its constraints are met at or above 0."""
    rng, text = np.random.default_rng(1), ""
    for point in points:
        reals = [f"{value:e}" for value in (*point, *[slack] * n_con, *rng.random(n_real))]
        bits = map(str, rng.integers(0, 2, n_bits))
        text += "\t".join([*reals, *bits, f"{min(slack, 0) * n_con:e}", "1", "1.000000e+14\n"])
    return text


@pytest.mark.parametrize("n_obj", [2, 3])
@pytest.mark.parametrize("counts", [(0, 1, 0), (2, 3, 0), (1, 0, 5), (0, 500, 0), (3, 2, 4)])
def test_debs_populations(n_obj, counts):
    points = sphere(1, 8, n_obj).round(4)
    broken = deb_rows(0 * points[:1], *counts, slack=-0.25) if counts[0] else ""
    write(deb_header(n_obj, *counts) + broken + deb_rows(points, *counts), "final_pop.out")
    box = ",".join("4" * n_obj)
    assert scored("final_pop.out", "--reference", box) == [("1", 8, volume(points))]
    assert f"8 points, {n_obj} objectives" in cli("score", "final_pop.out", "-p", "DTLZ2")


def test_debs_generations_are_one_run_and_joined_files_are_several():
    def history(runs):
        return deb_header() + "".join(f"# gen = {k}\n{deb_rows(F)}" for k, F in enumerate(runs, 1))

    assert scored(write(history(RUNS)), *BOX) == [("1", 8, volume(RUNS[2]))]
    both = scored(write(history(RUNS) + history(RUNS[:2])), *BOX)
    assert both == [("1", 8, volume(RUNS[2])), ("2", 8, volume(RUNS[1]))]
    joined = write("".join(deb_header() + deb_rows(points) for points in RUNS))
    assert [hv for *_, hv in scored(joined, *BOX)] == list(map(volume, RUNS))


def test_debs_rows_must_fit_their_header():
    write(deb_header(n_real=3) + deb_rows(RUNS[0]))
    assert "line 3: the rows do not have the 8 columns" in cli("score", "file.csv", *BOX, status=1)
    write(deb_header() + deb_rows(RUNS[0]) + "1.0e-01\t1.0e-0")
    assert "line 11: column 5 is empty" in cli("score", "file.csv", *BOX, status=1)


def coco(instance, points, n_var=2, word="evaluation"):
    text = f"% instance = {instance}, name = bbob_f001_i{2 * instance:02}_d02__bbob_f001_i09_d02\n"
    text += f"% function {word} | 2 objectives {f'| {n_var} variables' if n_var else ''}\n"
    for k, point in enumerate(points):
        numbers = [f"{value:.15e}" for value in point] + [f"{k / 7 - 1:.8e}"] * n_var
        text += "\t".join([str(1 + k * k), *numbers, "\n"])
    return text + "% evaluations = 900\n"


@pytest.mark.parametrize("n_var", [0, 2, 40])
@pytest.mark.parametrize("word", ["evaluation", "eval_number"])
def test_all_of_cocos_rows_are_one_run(n_var, word):
    points = np.vstack(RUNS)
    path = write(coco(1, points, n_var, word), "f01_nondom_all.adat")
    assert scored(path, *BOX) == [("1", 24, volume(points))]


def test_cocos_instances_are_different_problems():
    path = write("".join(coco(k, run) for k, run in zip([1, 2, 1], RUNS, strict=True)), "a.adat")
    assert [hv for *_, hv in scored(path, *BOX)] == list(map(volume, RUNS))
    assert "mean" not in cli("score", path, *BOX)
    true = write(coco(2, RUNS[1], 0), "true.adat")
    assert "Choose one with --part" in cli("score", path, "--front", true, status=1)
    assert "\nIGD 0\n" in cli("score", path, "--front", true, "--part", "instance2")


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    "text", [deb_header() + deb_rows(RUNS[0]), coco(1, RUNS[0])], ids=["Deb", "COCO"]
)
def test_saved_again_by_a_spreadsheet(text, quoting):
    with Path("file.csv").open("w", newline="") as file:
        rows = ([*line.split("\t"), ""] for line in text.splitlines())
        csv.writer(file, quoting=quoting).writerows(rows)
    assert scored("file.csv", *BOX) == [("1", 8, volume(RUNS[0]))]
