"""Every algorithm through hangs, exceptions, dying workers and `kill -9`, to the same bits."""

import multiprocessing
import os
import time
import warnings

import numpy as np
import pytest
from cases import ALL, assert_same, problem

import lsmoea

WORKERS, KILLS, CHECKED, TIMEOUT, AT_ONCE = 2, 2, 2, 3.0, 6
RUN = {"evaluations": 250, "seed": 1, "strict_budget": True}


def simulator(faults, log):
    """One design in 30 raises, and `faults` maps the bytes of others to "hang" or "die"."""

    def function(x):
        fault = faults.get(x.tobytes(), "raise" if x.sum() * 1e4 % 30 // 1 == 7 else "")
        if isinstance(log, list):  # the unbroken run, in which a failure is simply a NaN
            log.append(x.tobytes())
            return [np.nan] * 2 if fault else [((x - c) ** 2).sum() for c in (1, 3)]
        with open(log, "a") as file:
            file.write(".")
        time.sleep(600 if fault == "hang" else 0.002)
        if fault == "die":
            os._exit(1)
        return 1 / 0 if fault else [((x - c) ** 2).sum() for c in (1, 3)]

    return problem(function, n_obj=2, vectorized=False)


class Trial:
    def __init__(self, algorithm, folder, rng):
        self.run, self.folder, self.faults = RUN | {"algorithm": algorithm}, folder, {}
        for fault, start in (("hang", 20), ("die", 130), (None, 0)):
            self.expected = lsmoea.minimize(simulator(self.faults, seen := []), **self.run)
            if fault:
                once = [x for x in seen[start : start + 100] if seen.count(x) == 1]
                self.faults[once[rng.integers(len(once))]] = fault
        self.kill_at = sorted(rng.integers(1, 240, KILLS))
        folder.mkdir()
        (folder / "calls").touch()
        self.process = None

    def work(self):
        warnings.simplefilter("ignore")
        options = {"workers": WORKERS, "timeout": TIMEOUT, "on_error": "skip"}
        task = simulator(self.faults, str(self.folder / "calls"))
        result = lsmoea.minimize(task, **self.run, **options, journal=self.folder / "journal")
        result.save(self.folder / "result")

    @property
    def calls(self):
        return (self.folder / "calls").stat().st_size

    def supervise(self):
        """Start or kill the run as is due, and say whether it has ended."""
        if self.process and self.kill_at and self.calls >= self.kill_at[0]:
            self.process.kill()
            self.process.join()
            self.process, self.kill_at = None, self.kill_at[1:]
        if not self.process:
            self.process = multiprocessing.get_context("fork").Process(target=self.work)
            self.process.start()
        return not self.process.is_alive()


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks, so that kernels are loaded only once")
@pytest.mark.filterwarnings("ignore:.*(treated as worst|use of fork|single point)")
def test_every_algorithm_ends_with_the_bits_of_the_unbroken_run(tmp_path):
    rng = np.random.default_rng(1)
    trials = [Trial(each, tmp_path / str(i), rng) for i, each in enumerate(ALL.values())]
    # The forks then share the helper processes that starting a worker needs.
    lsmoea.minimize(problem(lambda X: X), "NSGA-II", evaluations=1, timeout=60)
    left, deadline = trials, time.monotonic() + 600
    try:
        while left:
            assert time.monotonic() < deadline
            left = [trial for trial in left[:AT_ONCE] if not trial.supervise()] + left[AT_ONCE:]
            time.sleep(0.005)
    finally:
        for trial in left:
            trial.process and trial.process.kill()
    for trial in trials:
        assert (trial.process.exitcode, trial.kill_at) == (0, [])
        assert_same(result := lsmoea.Result.load(trial.folder / "result"), trial.expected)
        assert result.failures == trial.expected.failures > 2
        assert 0 < trial.calls - result.evaluations <= KILLS * (WORKERS + CHECKED)
