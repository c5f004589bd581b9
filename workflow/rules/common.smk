import atexit
import gc
import os
import re
import sys
from functools import cache
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.paper.design.published import DATA as PUBLISHED
from lsmoea.paper.report_files import report_files
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.session import Session
from lsmoea.paper.workflow.steps import GARBAGE_THRESHOLD
from lsmoea.study.costs import megabytes_to_request, minutes_to_request


def say(text):
    if text:
        print(text, file=sys.stderr, flush=True)


def refuse(reason):
    """Snakemake would wrap any exception, SystemExit too, in a traceback."""
    say(f"Error: {reason}")
    os._exit(2)


ROOT = Path(workflow.current_basedir).resolve().parents[1]
gc.set_threshold(GARBAGE_THRESHOLD)
try:
    # This reads config/paper.yaml, then the preset's file, and then `config`.
    plan = Plan.from_config(config, ROOT)
    graph = Graph(plan)
    session = Session(graph)
    if workflow.is_main_process:
        session.prepare()
    JOB = [sys.executable, str(ROOT / "workflow/scripts/job.py"), plan.path.as_posix()]
except (InputError, OSError) as error:
    refuse(error)

RESULTS = plan.folder.as_posix()
OUTPUT = "" if plan.is_campaign else f"{RESULTS}/"
CELL = "{algorithm}/{problem}_M{M}_D{D}"
DEFAULT_RATE_LIMIT = (100, 1)  # Snakemake's own, as jobs and seconds


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    algorithm="[A-Za-z0-9-]+",
    problem="[A-Za-z0-9-]+",
    M=r"\d+",
    D=r"\d+",
    experiment=one_of(graph.experiments),
    table=one_of(graph.tables),
    figure=one_of(plan.study.figures),


def job_of(rule, wildcards):
    if "algorithm" not in wildcards.keys():
        return graph.job(rule, *wildcards)
    if (name := CELL.format(**wildcards)) not in graph.cells:
        refuse(f"The study '{plan.study.name}' does not compute the runs of {name}.")
    return graph.runs(name)


def made_by(earlier, rule):
    """An input: the files that a job needs from the jobs named `earlier`."""

    def files(wildcards):
        needs = job_of(rule, wildcards).needs
        return [path.as_posix() for job in needs if job.rule == earlier for path in job.outputs]

    return files


def archived(rule):
    """An input: the files of archive/ that a job reads."""
    return lambda wildcards: [path.as_posix() for path in job_of(rule, wildcards).reads]


@cache
def forced():
    """The rules and files that --forceall, --forcerun or --force names."""
    flags = workflow.dag_settings
    named = [*flags.forcerun, *(flags.targets if flags.forcetargets else [])]
    return {Path(item).as_posix() for item in named} | ({"runs"} if flags.forceall else set())


def if_outdated(rule):
    """An input that has a job done again if its outputs are damaged, or of other settings."""
    if not workflow.is_main_process:
        return []
    return lambda wildcards: session.if_outdated(job_of(rule, wildcards), forced())


def task_of(wildcards):
    return plan.tasks[graph.cells[CELL.format(**wildcards)]]


def reported(category, stem, endings):
    """Outputs, marked for `snakemake --report`."""
    paths = [f"{stem}{ending}" for ending in endings]
    return [report(path, category=category, labels={"file": Path(path).name}) for path in paths]


def outputs_of_other_studies():
    """A pattern for every table, figure or report, except those that this study's rules make."""
    jobs = [*graph.final_jobs("tables"), *graph.final_jobs("figures")]
    jobs += [graph.paper_check(), graph.tests(), graph.friedman()]
    own = one_of(path.as_posix() for job in jobs for path in job.outputs)
    return f"(?!(?:{own})$)(?:results/[^/]+/)?(?:tables|figures|paper_check)/[^/]+"


def refuse_target(wildcards):
    refuse(
        f"The study '{plan.study.name}', as it is configured here, does not make {wildcards.path}. "
        f"It writes into {OUTPUT}tables/, {OUTPUT}figures/ and {OUTPUT}paper_check/."
    )


def drop_idle_rate_limit():
    """Under a limit on jobs per second, each finished job leaves a timer that wakes Snakemake's
    scheduler every second from then on. That would take an eighth of the paper's CPU time.

    Snakemake has no flag to lift its default limit, which matters only for submitting to a cluster.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == DEFAULT_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None


@atexit.register
def after_planning_alone():
    """A dry run calls no `onstart`."""
    if "--delete-all-output" in sys.argv:
        say(
            "The runs in results/runs/ are kept, as all studies share them. Delete that folder "
            "to remove them, or use --forceall to compute them again."
        )
    else:
        say(session.summary())


onstart:
    atexit.unregister(after_planning_alone)
    drop_idle_rate_limit()
    try:
        session.start()
    except (InputError, OSError) as error:
        refuse(error)
    say(session.summary())


onsuccess:
    say(session.outcome())
