"""Whoever follows the advice in an error gets the right answer, or another error."""

import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from user_files import cli, lines, rows_of, scratch, sphere, text_of, write  # noqa: F401

import lsmoea
from lsmoea.cli import main

FLAG = re.compile(
    r"-M \d+|--runs-by [\w,]+|--(?:no-)?header|--transposed|--keep-infeasible|--(?:front-)?columns"
)
TRUE = sphere(99, 15)
RNG = np.random.default_rng(1)


def answers(arguments, replies, followed=()):
    """The IGD values at the end of each chain of hints. `replies` answers the open questions."""
    words = [word for flag in followed for word in replies.get(flag, flag).split()]
    done = CliRunner().invoke(main, ["score", *arguments, *words, "-o", "scores.csv"])
    if done.exit_code == 0:
        return {followed: sorted(float(row["igd"]) for row in rows_of("scores.csv"))}
    assert done.exit_code == 1 and "Error: " in done.output, done.exception
    flags = set(FLAG.findall(done.output.partition("Error: ")[2])) - set(followed)
    return {
        chain: values
        for flag in sorted(flags)
        for chain, values in answers(arguments, replies, (*followed, flag)).items()
    }


def assert_right(found, *readings, true=TRUE):
    """Each answer is that of a reading, and some hints lead to the first."""
    right = [sorted(lsmoea.igd(points, true) for points in reading) for reading in readings]
    assert right[0] in found.values(), found
    assert {chain: values for chain, values in found.items() if values not in right} == {}


@st.composite
def layouts(draw):
    """The kinds of the columns, and how they are headed."""
    kinds = ["f"] * 2
    variables = ["x"] * draw(st.sampled_from([0, 0, 2, 3, 20]))
    kinds = draw(st.sampled_from([variables + kinds, kinds + variables]))
    kinds = draw(st.sampled_from([[], [], ["count"]])) + kinds
    kinds += draw(st.sampled_from([[], [], ["level"]]))
    return kinds, draw(st.sampled_from(["none", "own words", "f1"]))


def save(name, layout, blocks, labels=None):
    """Write the blocks of points, and return the objectives' positions."""
    kinds, style = layout
    first, rows = kinds.index("f"), []
    for k, points in enumerate(blocks):
        rng = np.random.default_rng(k)
        for point in points:
            others = {"count": 3 * len(rows) + 2, "level": 1}
            row = [others.get(kind, rng.random()) for kind in kinds]
            row[first : first + 2] = point.tolist()
            rows.append(row + [values[k] for values in (labels or {}).values()])
    header = [f"length_{chr(97 + k)}" for k in range(len(kinds))]
    header[first : first + 2] = ["f1", "f2"] if style == "f1" else ["cost", "mass"]
    write(text_of(rows if style == "none" else [header + list(labels or {}), *rows]), name)
    return f"{first + 1}-{first + 2}"


def examples(count):
    return settings(max_examples=count, suppress_health_check=list(HealthCheck))


@examples(100)
@given(ours=layouts(), theirs=layouts(), alike=st.booleans(), seed=st.integers(0, 50))
def test_hints_about_columns(ours, theirs, alike, seed):
    points = sphere(seed, 12, radius=1.1)
    replies = {
        "--columns": "--columns " + save("mine.csv", ours, [points]),
        "--front-columns": "--front-columns " + save("true.csv", ours if alike else theirs, [TRUE]),
    }
    assert_right(answers(["mine.csv", "--front", "true.csv"], replies), [points])


@examples(30)
@given(layout=layouts(), seed=st.integers(0, 50))
def test_hints_about_columns_beside_a_problem(layout, seed):
    points = sphere(seed, 12, radius=1.1)
    replies = {"--columns": "--columns " + save("mine.csv", layout, [points])}
    true = lsmoea.get_problem("DTLZ2").pareto_front()
    assert_right(answers(["mine.csv", "-p", "DTLZ2"], replies), [points], true=true)


@examples(40)
@given(
    known=st.sampled_from(["algorithm", "seed", "file"]),
    hidden=st.sampled_from(["job", "my job", "none", "gen", None]),
    marked=st.booleans(),
    spread=st.sampled_from([0, 0.2]),
)
def test_hints_never_pool_runs_that_are_known(known, hidden, marked, spread):
    """Two known runs have two blocks each, which may be runs or pieces of one front."""
    blocks = [sphere(seed, 12, radius=1 + spread * seed) for seed in range(4)]
    labels = {known: [1, 1, 2, 2]} | ({hidden: [1, 2, 1, 2]} if hidden else {})
    if marked and hidden:
        del labels[known]
    save("mine.csv", (["f", "f"], "f1"), blocks, labels)
    rows = Path("mine.csv").read_text().splitlines(keepends=True)
    if marked and hidden:
        rows.insert(25, "Run 2\n")
    elif not hidden:
        rows[13], rows[37] = "\n" + rows[13], "\n" + rows[37]
    write("".join(rows), "mine.csv")
    write(text_of(TRUE), "true.csv")
    found = answers(["mine.csv", "--front", "true.csv"], {})
    pooled = [np.vstack(blocks[:2]), np.vstack(blocks[2:])]
    assert_right(found, *([pooled] if known == "seed" and not hidden else [blocks, pooled]))


def test_a_transposed_front_and_few_points_with_variables():
    write(text_of(TRUE), "true.csv")
    arguments, replies = ["mine.csv", "--front", "true.csv"], {"--columns": "--columns 1-2"}
    write(text_of(TRUE.T), "mine.csv")
    assert_right(answers(arguments, {"--columns": ""}), [TRUE])
    for count in (2, 3, 10):
        write(text_of(np.c_[TRUE[:count], RNG.random((count, 25))]), "mine.csv")
        assert_right(answers(arguments, replies), [TRUE[:count]])


@pytest.mark.parametrize("text", ["0,1\n" + text_of(TRUE), text_of(TRUE.T)], ids=["0,1", "turned"])
def test_a_flag_for_one_file_is_not_offered_for_all(text):
    odd, plain = write(text, "odd.csv"), write(text_of(TRUE), "plain.csv")
    for arguments in ([plain, "--front", odd], [plain, odd, "--front", plain]):
        output = cli("score", *arguments, status=1)
        assert "Error: odd.csv" in output and not FLAG.findall(output)


def test_the_counts_of_columns_are_compared():
    wide = write(text_of(np.c_[RNG.random((15, 3)), TRUE]), "wide.csv")
    narrow = write(text_of(TRUE), "narrow.csv")
    output = cli("score", narrow, "--front", wide, status=1)
    assert "has 2 columns" in output and "wide.csv has 5. Name the true front's" in output
    assert "\nIGD 0\n" in cli("score", narrow, "--front", wide, "--front-columns", "4-5")
    assert "a front in column 4, column 5 alone" in cli("score", wide, "--front", wide, status=1)
    assert "5 objectives" in cli("score", wide, "--front", wide, "-M", 5)
    three = write("f1,f2,f3\n" + text_of(sphere(1, 9, 3)))
    assert cli("score", three, "--front", narrow, status=1).endswith("narrow.csv has 2.\n")


@pytest.mark.parametrize("n_obj", [3, 4, 5, 6])
@pytest.mark.parametrize("points", [4, 6, 12, 100])
def test_fronts_of_many_objectives_need_no_flag(n_obj, points):
    path = write(text_of(sphere(n_obj, max(points, n_obj), n_obj)))
    assert f"{n_obj} objectives" in cli("score", path, "--front", path)


def test_degenerate_fronts_are_scored():
    path = write(text_of(lsmoea.get_problem("DTLZ5", 3).pareto_front()[::200]))
    assert "Warning" in cli("score", path, "--front", path)
    write(text_of(lsmoea.get_problem("DTLZ5", 4).pareto_front()[::200]))
    assert "4 objectives" in cli("score", path, "-p", "DTLZ5")


def test_flags_that_cannot_help_are_not_offered():
    write("run,f1,f2,state\n" + lines("1,{0},{1},COMPLETE") + lines("2,{0},{1},FAIL"))
    assert "--keep-infeasible" not in cli("score", "file.csv", "-p", "DTLZ2")
    assert "-M" not in cli("score", write("0,05,0,95\n0,53,0,51\n"), "-p", "DTLZ2", status=1)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("algorithm", ["WOF", "FDV"]),
        ("problem", ["DTLZ2", "WFG4"]),
        ("M", [2, 3]),
        ("D", [500, 1000]),
    ],
)
def test_check_offers_no_flag_that_would_pool_cells(heading, values):
    row = {"algorithm": "WOF", "problem": "DTLZ2", "M": 2, "D": 500, "igd": 0.5}
    header = ["mine" if name == heading else name for name in row]
    write(text_of([header, *(list((row | {heading: value}).values()) for value in values)]))
    assert cli("check", "file.csv", status=1).endswith("Rename 'mine' to that.\n")
