import gc
import os
import sys
from functools import cache, partial
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.paper.jobs import GARBAGE_THRESHOLD
from lsmoea.paper.plan import Plan
from lsmoea.study.batches import receipt

PYTHON, JOB = sys.executable, "-m lsmoea.paper.jobs"
gc.set_threshold(GARBAGE_THRESHOLD)

try:
    plan = Plan.from_config(config, Path(workflow.current_basedir).resolve().parents[1])
    WORK = plan.work.as_posix()
except InputError as error:
    # Snakemake would wrap any exception, SystemExit too, in a traceback.
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(2)

if workflow.is_main_process:
    plan.check_store()


def receipts(names):
    return [receipt(name).as_posix() for name in names]


def forced():
    """The batches that --forceall, --forcerun or --force names. Their runs are made anew."""
    asked = workflow.dag_settings
    targets = asked.targets if asked.forcetargets else []
    named = {Path(item) for item in (*asked.forcerun, *targets)}
    if asked.forceall or Path("runs") in named:
        return list(plan.batches)
    return [name for name in plan.batches if receipt(name) in named]


@cache
def announce():
    """Called while the jobs are planned, as the flags are not known before."""
    if "--delete-all-output" in sys.argv:
        print(
            "The runs in results/runs/ are kept, as all studies share them. Delete that folder "
            "to remove them, or use --forceall to compute them again.",
            file=sys.stderr,
        )
    elif workflow.is_main_process:
        print(plan.summary(forced()), file=sys.stderr, flush=True)
    return []


def reported(kind):
    """The outputs of a kind, marked for `snakemake --report`."""
    marked = partial(report, category=kind.replace("_", " ").capitalize())
    return [marked(path, labels={"file": Path(path).name}) for path in plan.outputs(kind)]


onstart:
    plan.start(forced())


onsuccess:
    if "paper_check" in plan.kinds:
        print(f"The report is {plan.output / 'paper_check' / 'README.md'}", file=sys.stderr)
    else:
        print(f"The tables are in {plan.output / 'tables'}", file=sys.stderr)


wildcard_constraints:
    name="[A-Za-z0-9_-]+",
