# What the workflow says before, while and after it runs.
import atexit

from snakemake.logging import logger

from lsmoea.paper.workflow.screen import Screen

DEFAULT_RATE_LIMIT = (100, 1)  # Snakemake's own, as jobs and seconds
FLAGS = workflow.output_settings
QUIET = {str(kind) for kind in FLAGS.quiet or ()}
screen = Screen(logger)


def say(text):
    if text and "all" not in QUIET:
        print(text, file=sys.stderr, flush=True)


def summary():
    return session.summary(workflow.resource_settings.cores if workflow.local_exec else None)


def drop_idle_rate_limit():
    """Under a limit on jobs per second, each finished job leaves a timer that wakes Snakemake's
    scheduler every second from then on. That would take an eighth of the paper's CPU time.

    Snakemake has no flag to lift its default limit, which matters only for submitting to a cluster.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == DEFAULT_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None


def wants_brief_output():
    """Any option for more or less output gets Snakemake's own, as does a cluster."""
    has_option = QUIET - {"host"} or FLAGS.verbose or FLAGS.printshellcmds or FLAGS.debug_dag
    return workflow.local_exec and not has_option


@atexit.register
def after_planning_alone():
    """A dry run calls no `onstart`."""
    if "--delete-all-output" in sys.argv:
        say(
            "The runs in results/runs/ are kept, as all studies share them. Delete that folder "
            "to remove them, or use --forceall to compute them again."
        )
    else:
        say(summary())


def after_running():
    if screen.was_interrupted:
        say(session.after_interrupt())


onstart:
    atexit.unregister(after_planning_alone)
    atexit.register(after_running)
    drop_idle_rate_limit()
    try:
        session.start(is_quiet=not QUIET.isdisjoint({"progress", "all"}))
    except (InputError, OSError) as error:
        refuse(error)
    say(summary())
    screen.is_brief = wants_brief_output()
    screen.watch_for_interrupt()


onerror:
    screen.is_brief = False  # so that it says where its log is


onsuccess:
    say(session.outcome())
