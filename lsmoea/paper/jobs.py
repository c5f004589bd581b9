"""The workflow's jobs: `python -m lsmoea.paper.jobs STEP WORK_FOLDER [NAME]`.

Hundreds of jobs only run and score, so the steps that need pandas or Matplotlib import them late.
"""

import gc
import json
import sys
from pathlib import Path
from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.paper.design.layout import FRONT_CELLS
from lsmoea.study import batches
from lsmoea.study.records import Records
from lsmoea.study.store import RESULTS

# At the usual 700, looking for garbage takes a third of the time of reading the archive.
GARBAGE_THRESHOLD = 50_000


def run_batch(work: Path, saved: dict[str, Any], name: str) -> None:
    batch = batches.TaskBatch.from_json(name, saved["batches"][name])
    batch.complete(saved["invocation"], recompute=name in saved["forced"])
    print(batches.progress(work / "clock.json", saved["batches"]), file=sys.stderr)


def score_batches(saved: dict[str, Any], name: str) -> None:
    records, fronts = Records(), {}
    for batch in saved["scorings"][name]:
        for task in batches.TaskBatch.from_json(batch, saved["batches"][batch]).tasks:
            if (row := task.cell.row) not in fronts:
                fronts[row] = task.problem.reference_set(row.M, row.D)
            for seed in task.seeds:
                run = task.load(seed) or task.run(seed)
                records.score((task.cell, seed), run, fronts[row], task.cell in FRONT_CELLS)
    records.write(RESULTS / "scores" / name)


def main(step: str, folder: str, name: str = "") -> None:
    work = Path(folder)
    saved = json.loads((work / "plan.json").read_bytes())
    if step == "runs":
        run_batch(work, saved, name)
    elif step == "indicators":
        score_batches(saved, name)
    else:
        from lsmoea.paper.outputs import STEPS
        from lsmoea.paper.plan import Plan

        plan = Plan(saved["settings"], Path(saved["root"]))
        if plan.work != work:
            raise InputError(
                "The code or the archive was edited while the workflow ran. Start it again."
            )
        plan.invocation = saved["invocation"]
        STEPS[step](plan)


if __name__ == "__main__":
    gc.set_threshold(GARBAGE_THRESHOLD)
    try:
        main(*sys.argv[1:])
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
