"""The built-in algorithms, by name."""

import dataclasses
from typing import Any

from lsmoea.algorithms.base import Algorithm
from lsmoea.algorithms.dvs import DVS
from lsmoea.algorithms.fdv import FDV
from lsmoea.algorithms.lmocso import LMOCSO
from lsmoea.algorithms.lmoea_ds import LMOEADS
from lsmoea.algorithms.lsmof import LSMOF
from lsmoea.algorithms.nsga2 import NSGA2
from lsmoea.algorithms.wof import WOF
from lsmoea.errors import match_name

ALGORITHMS: dict[str, Algorithm] = {
    "LMOEA-DS": LMOEADS(),
    "LMOCSO": LMOCSO(),
    "LSMOF": LSMOF(),
    "WOF": WOF(),
    "FDV": FDV(),
    "LSMOEA-DVS": DVS(),
    "LSMOEA-DVS-r": DVS(elites="random"),
    "LSMOEA-DVS-two": DVS(centre_line=False),
    "LSMOEA-DVS-c": DVS(diversity=False),
    "LSMOEA-DVS-i": DVS(out_of_bounds="avoid"),
    "LSMOEA-DVS-as-written": DVS(
        mating_pool="best-n", dominance_filter=False, adaptation="every-generation", final_cut=False
    ),
    "WOF-repaired": WOF(weight_search="repaired"),
    "NSGA-II": NSGA2(),
    **{f"LSMOEA-DVS-mu{mu}": DVS(mu=mu) for mu in (2, 5, 15, 20, 30)},  # Figure 10
}


def get_algorithm(name: str, /, **parameters: Any) -> Algorithm:
    """A built-in algorithm by its name in the paper, in any case, with some parameters changed."""
    return dataclasses.replace(ALGORITHMS[match_name("algorithm", name, ALGORITHMS)], **parameters)
