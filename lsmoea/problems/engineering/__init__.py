"""Textbook problems with constraints and integer variables, whose fronts exact methods give."""

from functools import partial
from typing import Any

from lsmoea.problems.engineering.continuous import Cantilever, Dispatch, Portfolio
from lsmoea.problems.engineering.discrete import Commitment, Knapsack, Sensors, Staffing

SUITE: dict[str, partial[Any]] = {
    kind.__name__: partial(kind)
    for kind in (Portfolio, Dispatch, Cantilever, Knapsack, Staffing, Sensors, Commitment)
}
