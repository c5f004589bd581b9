"""The limits on memory that a container, a batch job or `ulimit` may set below the machine's."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

MEMBERSHIP, CONTROL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_limits() -> Iterator[tuple[int, str]]:
    """Each limit on memory in bytes, with the words that introduce it in a message."""
    for size in _control_group_limits(MEMBERSHIP, CONTROL_GROUPS):
        yield size, "this container or job (its control group) is limited to"
    if size := _slurm_limit():
        yield size, "this SLURM job is limited to"
    if sys.platform == "linux":  # Other systems do not enforce these.
        import resource

        if (size := resource.getrlimit(resource.RLIMIT_DATA)[0]) != resource.RLIM_INFINITY:
            yield size, "the limit on data (ulimit -d) is"
        if (size := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            # Libraries and threads take address space that is never resident.
            used = psutil.Process().memory_info()
            yield size - (used.vms - used.rss), "the limit on address space (ulimit -v) leaves"


@cache
def _control_group_limits(membership: Path, mount: Path) -> list[int]:
    """The limits of this process's group and of all groups above it, in cgroup v1 and v2."""
    files = []
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            group = PurePosixPath(name.lstrip("/"))
            for level in (group, *group.parents):
                if not controllers:
                    files.append(mount / level / "memory.max")
                elif "memory" in controllers.split(","):
                    files.append(mount / controllers / level / "memory.limit_in_bytes")
    limits = []
    for file in files:
        with suppress(OSError, ValueError):  # A group without a limit says "max".
            limits.append(int(file.read_text()))
    return limits


def _slurm_limit() -> int:
    """The SLURM job's bytes, which a cluster may enforce without control groups; 0 if none."""

    def number(name: str) -> int:
        text = os.environ.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    return 2**20 * (number("MEM_PER_NODE") or number("MEM_PER_CPU") * number("CPUS_ON_NODE"))
