import os
import shlex
import sys
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.paper.plan import Plan
from lsmoea.study.batches import receipt

KINDS = ["tables", "figures", "paper_check"]
JOB = f"{shlex.quote(sys.executable)} -m lsmoea.paper.jobs"

try:
    plan = Plan.from_config(config, Path(workflow.current_basedir).resolve().parents[1])
except InputError as error:
    # Snakemake would wrap any exception, SystemExit too, in a traceback.
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(2)

if workflow.is_main_process:
    plan.check_store()
    print(plan.summary(), file=sys.stderr, flush=True)


onstart:
    plan.start()


onsuccess:
    print(f"The report is {plan.output / 'paper_check' / 'README.md'}", file=sys.stderr)


wildcard_constraints:
    name="[A-Za-z0-9_-]+",
