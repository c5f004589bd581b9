"""A variant of LSMOEA-DVS that replaces one step: it samples each line near the line's elite."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import lsmoea
from lsmoea.operators.lines import Lines


@dataclass(frozen=True, kw_only=True)
class NearElites(lsmoea.DVS):
    spread: float = 0.3  # the standard deviation of the samples, as a share of the line's length

    def sample(
        self, run: lsmoea.Run, lines: Lines, low: NDArray[np.float64], high: NDArray[np.float64]
    ) -> lsmoea.Population:
        line = np.arange(len(lines)).repeat(self.samples)
        t = run.rng.normal(lines.distances[line], self.spread * (high - low)[line])
        return run.evaluate(lines.points(line, t))  # clipped to the box
