import gc
import os
import re
import sys
from functools import cache
from pathlib import Path

ROOT = Path(workflow.current_basedir).resolve().parents[1]
if (ROOT / "lsmoea" / "__init__.py").is_file():  # A clone runs its own code, whatever is installed.
    sys.path.insert(0, str(ROOT))

from lsmoea.core.errors import InputError
from lsmoea.paper.design.published import DATA as PUBLISHED
from lsmoea.paper.report_files import report_files
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.session import Session
from lsmoea.paper.workflow.steps import GARBAGE_THRESHOLD
from lsmoea.study.costs import megabytes_to_request, minutes_to_request
from lsmoea.study.sources import PACKAGE
from lsmoea.study.typed_config import as_typed


def refuse(reason):
    """Snakemake would wrap any exception, SystemExit too, in a traceback."""
    print(f"Error: {reason}", file=sys.stderr, flush=True)
    os._exit(2)


gc.set_threshold(GARBAGE_THRESHOLD)
try:
    typed = as_typed(config, workflow.configfiles, workflow.config_settings.config_args or ())
    # This reads config/paper.yaml, then the preset's file, and then what was typed.
    plan = Plan.from_config(typed, ROOT)
    graph = Graph(plan)
    session = Session(graph)
    if workflow.is_main_process:
        session.prepare()
    SCRIPT = ROOT / "workflow/scripts/job.py"
    JOB = [sys.executable, str(SCRIPT), str(PACKAGE.parent), plan.path.as_posix()]
except (InputError, OSError) as error:
    refuse(error)

RESULTS = plan.folder.as_posix()
OUTPUT = "" if plan.is_campaign else f"{RESULTS}/"
CELL = "{algorithm}/{problem}_M{M}_D{D}"
FIRST = graph.priority()  # above all runs, so that an output is made as soon as its runs are there


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    algorithm="[A-Za-z0-9-]+",
    problem="[A-Za-z0-9-]+",
    M=r"\d+",
    D=r"\d+",
    experiment=one_of(graph.experiments),
    own=one_of(plan.study.groups),
    table=one_of(graph.tables),
    figure=one_of(plan.study.figures),


def job_of(rule, wildcards):
    if "algorithm" not in wildcards.keys():
        return graph.job(rule, *wildcards)
    if (name := CELL.format(**wildcards)) not in graph.cells and name not in graph.side_cells:
        refuse(f"The study '{plan.study.name}' does not compute the runs of {name}.")
    return graph.runs(name)


def made_by(earlier, rule):
    """An input: the files that a job needs from the jobs named `earlier`."""

    def files(wildcards):
        needs = job_of(rule, wildcards).needs
        return [path.as_posix() for job in needs if job.rule == earlier for path in job.declared]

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


def require_outputs_to_report(job):
    """--report runs no job. It would list every missing file, and then fail."""
    flags = {argument.partition("=")[0] for argument in sys.argv}
    if "--report" in flags and "--report-after-run" not in flags and not job.outputs[0].exists():
        refuse(
            f"--report shows a finished study, and {job.outputs[0].as_posix()} is not made yet. Run "
            "the workflow first, or add --report-after-run. With --config reuse=archive, the "
            "paper's study takes about two minutes."
        )


def require_own_paths(declared, written):
    """A module's prefix and a storage provider move the files that the rules declare."""
    if str(declared) != written:
        refuse(
            f"The jobs write {written}, but Snakemake would look for {declared}. They keep their "
            "runs and records in the working folder, so a module's prefix and a storage provider "
            "cannot be used. To put the results elsewhere, give --directory."
        )


def if_outdated(rule):
    """An input that has a job done again if its outputs are damaged, or of other settings."""
    if not workflow.is_main_process:
        return []

    def marker(wildcards):
        job = job_of(rule, wildcards)
        require_outputs_to_report(job)
        return session.if_outdated(job, forced())

    return marker


def side_runs(wildcards):
    if not plan.is_campaign:
        refuse("The side studies belong to the paper's own study, so leave out the configuration.")
    return made_by("runs", "side_studies")(wildcards)


def group_of_runs(wildcards):
    """A failed job would stop the rest of its group on a cluster, even with --keep-going."""
    flags = workflow.execution_settings
    return None if flags and flags.keep_going else "runs"


def task_of(wildcards):
    return graph.task(CELL.format(**wildcards))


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
