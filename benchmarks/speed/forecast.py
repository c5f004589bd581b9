"""How near the workflow's minutes left would be to the truth, over the paper's study.

    python benchmarks/speed/forecast.py

It times one run of every cell, in random order so that drift favours none, and takes that for
each of the cell's seeds. The jobs then end in the order of their priorities.
"""

import itertools
import random
from functools import partial
from pathlib import Path

from lsmoea.kernels.compiler.stopwatch import timed
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.study.archive import replay
from lsmoea.study.costs import job_seconds

graph = Graph(Plan.from_config({}, Path(__file__).parents[2]))
seeds = len(graph.plan.study.seeds)
names = random.Random(1).sample(sorted(graph.cells), len(graph.cells))
seconds = {name: timed(partial(replay, (graph.cells[name], 2001)))[1] for name in names}
names.sort(key=lambda name: -graph.priority(name))
taken = [job_seconds(graph.task(name), 0) + seeds * seconds[name] for name in names]
expected = [job_seconds(graph.task(name), seeds) for name in names]
whole, planned = sum(taken), sum(expected)
ends = list(itertools.accumulate(taken))
errors = [
    now * (planned - done) / done / (whole - now) - 1
    for now, done in zip(ends, itertools.accumulate(expected), strict=True)
    if 0.1 < now / whole < 0.95
]
print(f"The jobs would take {whole / 60:.0f} CPU minutes; the plan says {planned / 60:.0f}.")
print(f"After a tenth of it, the time left is off by {min(errors):+.0%} to {max(errors):+.0%}.")
end_of = dict(zip(map(graph.cells.get, names), ends, strict=True))
for name, table in graph.tables.items():
    print(f"{name} is done at {max(map(end_of.get, table.cells)) / whole:.0%} of the time.")
