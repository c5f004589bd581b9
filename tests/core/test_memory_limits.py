"""A run is refused at once if a container, a job or `ulimit` leaves it too little memory."""

import sys

import psutil
import pytest

import lsmoea
from lsmoea.core import errors


def run_of_a_gigabyte():
    """It would end at its first evaluation, before it has touched much of that."""
    task = lsmoea.Problem(lambda X: 1 / 0, 0, 1, n_var=200_000)
    lsmoea.minimize(task, lsmoea.NSGA2(population_size=400), evaluations=10_000)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": "500000000"}),
        ("0::/job/step", {"job/memory.max": "500000000", "job/step/memory.max": "max"}),
        ("3:cpu:/\n2:memory:/docker/a", {"memory/memory.limit_in_bytes": "500000000"}),
    ],
    ids=["container", "a group above", "version 1"],
)
def test_a_control_group(membership, files, tmp_path, monkeypatch):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr("lsmoea.core.memory_limits.MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr("lsmoea.core.memory_limits.CONTROL_GROUPS", tmp_path)
    with pytest.raises(lsmoea.InputError, match=r"control group\) is limited to 0.5 GB"):
        run_of_a_gigabyte()
    errors.require_memory("Less", 4e8)


@pytest.mark.parametrize(
    "variables", [{"MEM_PER_NODE": "500"}, {"MEM_PER_CPU": "125", "CPUS_ON_NODE": "4"}]
)
def test_a_slurm_job(variables, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "0")  # all of the node's
    errors.require_memory("More", 6e8)
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    with pytest.raises(lsmoea.InputError, match=r"SLURM job is limited to 0.5 GB"):
        run_of_a_gigabyte()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces it.")
def test_a_limit_on_address_space(monkeypatch):
    import resource

    used = psutil.Process().memory_info()
    none = resource.RLIM_INFINITY
    limits = {resource.RLIMIT_AS: (used.vms - used.rss + 5 * 10**8, none)}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits.get(kind, (none, none)))
    with pytest.raises(lsmoea.InputError, match=r"address space \(ulimit -v\) leaves 0.\d GB"):
        run_of_a_gigabyte()
