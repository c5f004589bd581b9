"""The scores of a cell's runs, kept so that an edit to another algorithm need not renew them."""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

lazy import moocore

from lsmoea.api.result import digest
from lsmoea.core.files import write_text
from lsmoea.kernels.arrays import Floats
from lsmoea.study.model import Cell
from lsmoea.study.records import Record, Records
from lsmoea.study.sources import package_hash, short_hash
from lsmoea.study.store import StoredRun


@cache
def _scoring_code() -> str:
    return short_hash(package_hash("study", "api", "core"), moocore.__version__)


def _content(run: StoredRun) -> list[object]:
    steps = [(used, digest(F)) for used, F in run.history]
    return [digest(run.F), run.evaluations, run.cpu_seconds, steps]


def scored(
    cell: Cell, runs: Mapping[int, StoredRun], reference: Floats, histories: bool, path: Path
) -> Records:
    """Return the runs' scores, without their fronts.

    They are read from `path` if it was written for the same points by the same code.
    """
    contents = {seed: _content(run) for seed, run in runs.items()}
    key = short_hash(contents, digest(reference), reference.shape, histories, _scoring_code())
    with suppress(OSError, ValueError):
        checksum, text = path.read_text(encoding="utf-8").split("\n")
        if checksum == short_hash(key, text):
            entries = json.loads(text)
            return Records(
                runs={(cell, seed): Record(*record) for seed, record, _ in entries},
                histories={(cell, s): [*map(tuple, steps)] for s, _, steps in entries if steps},
            )
    records = Records()
    for seed, run in runs.items():
        records.score((cell, seed), run, reference, False, histories)
    text = json.dumps([[s, records.runs[cell, s], records.histories.get((cell, s))] for s in runs])
    write_text(path, f"{short_hash(key, text)}\n{text}")
    return records
