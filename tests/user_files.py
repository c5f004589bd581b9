"""Writing users' files, and handing them to the command."""

import csv
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from lsmoea.cli import main

CASES = Path(__file__).parent / "data" / "cases"
F = np.array([[0.5162, 0.8797], [0.2389, 0.9916], [0.633, 0.7998], [0.8921, 0.4944]])


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def write(text, name="file.csv"):
    Path(name).write_bytes(text.encode())
    return Path(name)


def lines(form, points=F):
    return "".join(form.format(*point, i=i, odd=i % 2) + "\n" for i, point in enumerate(points))


def sphere(seed, points, n_obj=2, radius=1.0):
    V = np.random.default_rng(seed).random((points, n_obj)) + 0.01
    return radius * V / np.linalg.norm(V, axis=1, keepdims=True)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cli(*arguments, status=0):
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.output


def text_of(rows, separator=","):
    return "".join(
        separator.join(map(str, row)) + "\n" for row in np.asarray(rows, object).tolist()
    )


def scored(*arguments):
    """The name, the number of points and the HV of each run that `lsmoea score` finds."""
    cli("score", *arguments, "-o", "scores.csv")
    return [(row["run"], int(row["points"]), float(row["hv"])) for row in rows_of("scores.csv")]
