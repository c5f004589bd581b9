"""The built-in algorithms, by name."""

import dataclasses
import itertools
from typing import Any

from lsmoea.algorithms.dgea import DGEA
from lsmoea.algorithms.dvs import DVS
from lsmoea.algorithms.fdv import FDV
from lsmoea.algorithms.lerd import LERD
from lsmoea.algorithms.lmocso import LMOCSO
from lsmoea.algorithms.lmoea_ds import LMOEADS
from lsmoea.algorithms.lsmof import LSMOF
from lsmoea.algorithms.moead_de import MOEADDE
from lsmoea.algorithms.nsga2 import NSGA2
from lsmoea.algorithms.own.auto import Auto, DescentOrSQP
from lsmoea.algorithms.own.descent import Descent
from lsmoea.algorithms.own.sqp import SQP
from lsmoea.algorithms.wof import WOF
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.errors import match_name

_ABLATIONS = {
    "-r": DVS(elites="random"),
    "-two": DVS(centre_line=False),
    "-c": DVS(diversity=False),
    "-i": DVS(out_of_bounds="avoid"),
}
_OTHER_MU = {f"-mu{mu}": DVS(mu=mu) for mu in (2, 5, 15, 20, 30)}  # Figure 10
_FIRST_READING: dict[str, Any] = {"mating_pool": "first-front", "dominance_filter": True}
_AS_WRITTEN: dict[str, Any] = {
    "mating_pool": "best-n",
    "dominance_filter": False,
    "adaptation": "every-generation",
    "final_cut": False,
}


def _without(departures: tuple[int, ...]) -> DVS:
    """LSMOEA-DVS with some of our departures from the text, numbered from 1, taken back."""
    steps = enumerate(_AS_WRITTEN.items(), 1)
    return DVS(**dict(step for number, step in steps if number in departures))


_MIXED_READINGS = {  # The other two of the 16 readings are the default and the text's.
    f"LSMOEA-DVS-without-{'-'.join(map(str, departures))}": _without(departures)
    for count in (1, 2, 3)
    for departures in itertools.combinations((1, 2, 3, 4), count)
}

ALGORITHMS: dict[str, Algorithm] = {
    "LMOEA-DS": LMOEADS(),
    "LMOCSO": LMOCSO(),
    "LSMOF": LSMOF(),
    "WOF": WOF(),
    "FDV": FDV(),
    "LSMOEA-DVS": DVS(),
    **{f"LSMOEA-DVS{suffix}": variant for suffix, variant in _ABLATIONS.items()},
    "LSMOEA-DVS-as-written": DVS(**_AS_WRITTEN),
    "WOF-repaired": WOF(weight_search="repaired"),
    "FDV-swarm": FDV(optimizer="swarm"),
    "LMOCSO-filtered": LMOCSO(dominance_filter=True),
    "MOEAD-DE": MOEADDE(),
    "DGEA": DGEA(),
    "LERD": LERD(),
    "NSGA-II": NSGA2(),
    "Descent": Descent(),
    "SQP": SQP(),
    "Descent-or-SQP": DescentOrSQP(),
    "auto": Auto(),
    **{f"LSMOEA-DVS{suffix}": variant for suffix, variant in _OTHER_MU.items()},
    **{
        f"LSMOEA-DVS-as-written{suffix}": dataclasses.replace(variant, **_AS_WRITTEN)
        for suffix, variant in (_ABLATIONS | _OTHER_MU).items()
    },
    **_MIXED_READINGS,
    **{  # the defaults of releases 1.0.0 to 1.3.0
        f"LSMOEA-DVS-first-reading{suffix}": dataclasses.replace(variant, **_FIRST_READING)
        for suffix, variant in ({"": DVS()} | _ABLATIONS | _OTHER_MU).items()
    },
}


def get_algorithm(name: str, /, **parameters: Any) -> Algorithm:
    """Return a built-in algorithm by its name, with some parameters changed.

    Parameters
    ----------
    name : str
        A name such as "LSMOEA-DVS" or "NSGA-II", in any case. `lsmoea list` prints them all.
    **parameters : dict
        New values for parameters of the algorithm's class.

    Returns
    -------
    Algorithm
        The algorithm, to pass to `minimize` or `Optimizer`.

    Raises
    ------
    InputError
        If the name or a parameter is unknown, or if a value is not allowed.

    Examples
    --------
    >>> import lsmoea
    >>> lsmoea.get_algorithm("lsmoea-dvs", mu=20) == lsmoea.DVS(mu=20)
    True
    """
    return dataclasses.replace(ALGORITHMS[match_name("algorithm", name, ALGORITHMS)], **parameters)
