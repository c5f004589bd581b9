"""Counts of evaluations mark the checkpoints of a run, which are no repeated seeds."""

import random

import pytest
from user_files import cli, lines, rows_of, scored, scratch, sphere, text_of, write  # noqa: F401

import lsmoea

STAGES = [sphere(seed, 10, radius=3 - seed) for seed in range(3)]
VOLUMES = [lsmoea.hv(points, reference=[4, 4]) for points in STAGES]
BOX = ["--reference", "4,4"]


def checked(header, rows, status=0):
    text = text_of([["algorithm", "problem", "M", "D", *header.split(",")]])
    write(text + text_of([["LMOCSO", "DTLZ2", 2, 500, *row] for row in rows]))
    return cli("check", "file.csv", "-o", "out.csv", status=status)


def runs_and_mean():
    [row] = rows_of("out.csv")
    return int(row["runs"]), float(row["mean"])


@pytest.mark.parametrize("name", ["evaluations", "FE", "n_eval", "nfev", "Function Evaluations"])
def test_a_history_is_one_run(name):
    output = checked(f"{name},igd", [[50_000, 9], [100_000, 3], [150_000, 1]])
    assert runs_and_mean() == (1, 1)
    assert "skipped earlier checkpoints (lines 2, 3)" in output and "Warning" not in output


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("FE,igd", [[150_000, 1], [100_000, 3], [50_000, 9]], (1, 1)),
        ("FE,igd", [["5e4", 9], ['"100,000"', 3], ["150000.0", 1]], (1, 1)),
        ("FE,igd", [[100, 9], [150_000, 1], [150_000, 1]], (1, 1)),
        ("FE,igd", [[100, 9], [150_010, 1], [100, 9], [150_090, 2]], (2, 1.5)),
        ("FE,igd", [[100, 9], [100, 9], [150_000, 1], [150_000, 2]], (2, 1.5)),
        ("gen,FE,igd", [[1, 100, 9], [1500, 150_000, 1]], (1, 1)),
        ("seed,FE,igd", [[1, 100, "nan"], [2, 150_000, 2], [1, 150_000, 1], [2, 100, 9]], (2, 1.5)),
        ("seed,gen,igd", [[1, 1, 9], [1, 2, 1], [2, 1, 9], [2, 2, 2]], (2, 1.5)),
        ("FE,indicator,value", [[100, "IGD", 9], [100, "GD", 9], [150_000, "IGD", 1]], (1, 1)),
    ],
)
def test_each_run_counts_once_at_its_end(header, rows, expected):
    checked(header, rows)
    assert runs_and_mean() == expected


def test_runs_that_overshoot_or_have_seeds_are_still_runs():
    checked("FE,igd", [[150_000, 1], [150_100, 2], [153_200, 3]])
    assert runs_and_mean() == (3, 2)
    checked("seed,FE,igd", [[1, 50_000, 1], [2, 100_000, 2], [3, 150_000, 3]])
    assert runs_and_mean() == (3, 2)
    assert "on line 3 already" in checked("seed,FE,igd", [[1, 1, 9], [1, 9, 1], [1, 9, 1]], 1)


def test_counts_in_no_order_are_refused():
    rows = [[120_000, 1], [180_000, 2], [150_000, 3]]
    assert "Add a column headed seed" in checked("FE,igd", rows, status=1)


def history(form, stages=STAGES):
    return "".join(form(100 * k, points) for k, points in enumerate(stages, 1))


def with_column(count, points):
    return lines(f"{count},{{0}},{{1}}", points)


def with_comment(before, after=""):
    return lambda count, points: (
        before.format(count) + lines("{0} {1}", points) + after.format(count)
    )


HEAD = "evaluations,f1,f2\n"
ONE_RUN = {
    "a column": HEAD + history(with_column),
    "joined files": history(lambda *stage: HEAD + with_column(*stage)),
    "shuffled": HEAD + "".join(random.Random(1).sample(history(with_column).splitlines(True), 30)),
    "comments": history(with_comment("# generation {}\n")),
    "MOEA Framework": history(with_comment("//NFE={}\n//ElapsedTime=0.5\n", "#\n")),
    "counts below the points": history(with_comment("", "//NFE={}\n#\n")),
}


@pytest.mark.parametrize("form", ONE_RUN)
def test_a_front_is_scored_at_its_last_checkpoint(form):
    assert scored(write(ONE_RUN[form]), *BOX) == [("1", 10, VOLUMES[2])]
    assert "skipped earlier checkpoints" in cli("score", "file.csv", *BOX)


def test_several_runs_with_checkpoints():
    short = history(with_column, STAGES[:2])
    expected = [("1", 10, VOLUMES[2]), ("2", 10, VOLUMES[1])]
    rows = [(1, history(with_column)), (2, short)]
    seeded = "".join(f"{seed},{row}\n" for seed, text in rows for row in text.splitlines())
    assert scored(write("seed," + HEAD + seeded), *BOX) == expected
    assert scored("file.csv", *BOX, "--runs-by", "seed") == expected
    assert scored(write(f"{HEAD}Run 1\n{rows[0][1]}Run 2\n{short}"), *BOX) == expected
    twice = history(with_column) + history(with_column, [STAGES[0], STAGES[0], STAGES[1]])
    assert scored(write(HEAD + twice), *BOX) == expected
    assert "headed seed" in cli("score", write(HEAD + rows[0][1] + short), *BOX, status=1)


@pytest.mark.parametrize(("form", "by"), [("a column", "evaluations"), ("comments", "gaps")])
def test_checkpoints_that_are_asked_for_have_no_mean(form, by):
    arguments = [write(ONE_RUN[form]), *BOX, "--runs-by", by]
    assert [hv for *_, hv in scored(*arguments)] == VOLUMES
    assert "mean" not in cli("score", *arguments)


def test_an_archive_that_says_when_each_point_was_found_is_one_front():
    write(HEAD + lines("{i}7,{0},{1}", STAGES[0]))
    assert scored("file.csv", *BOX) == [("1", 10, VOLUMES[0])]
