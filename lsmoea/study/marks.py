"""The file between a table's tests and its layout: one line for each cell."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_type_hints

from lsmoea.study.model import Cell
from lsmoea.study.records import as_text, write_csv
from lsmoea.study.statistics import Summary


class Marks(NamedTuple):
    summaries: dict[Cell, Summary]
    most_evaluations: Mapping[Cell, int]  # that any run of the cell used

    def write(self, path: Path) -> None:
        lines = (
            [*map(as_text, cell[:2]), cell.M, cell.D, *summary, self.most_evaluations[cell]]
            for cell, summary in self.summaries.items()
        )
        write_csv(path, [*Cell._fields, *Summary._fields, "most_evaluations"], lines)

    @classmethod
    def read(cls, path: Path) -> Marks:
        summaries = {}
        most_evaluations = {}
        kinds = get_type_hints(Summary)
        with path.open(encoding="utf-8", newline="") as file:
            for line in csv.DictReader(file):
                algorithm, problem = (line[name].removeprefix("'") for name in Cell._fields[:2])
                cell = Cell(algorithm, problem, int(line["M"]), int(line["D"]))
                summaries[cell] = Summary(*(kind(line[name]) for name, kind in kinds.items()))
                most_evaluations[cell] = int(line["most_evaluations"])
        return cls(summaries, most_evaluations)
