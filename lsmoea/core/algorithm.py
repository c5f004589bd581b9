"""The interface of an algorithm."""

import dataclasses
import numbers
import typing
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from lsmoea.core.errors import InputError, match_name, unknown, whole_number
from lsmoea.core.population import Population
from lsmoea.core.run import Run


def at_least(least: int, *, default: int) -> Any:
    """A whole-number parameter."""
    return field(default=default, metadata={"least": least})


def share(*, default: float) -> Any:
    """A parameter in (0, 1]."""
    return field(default=default, metadata={"share": True})


@dataclass(frozen=True, kw_only=True)
class Algorithm(ABC):
    """Subclass it as a frozen dataclass whose fields are the parameters, and write `search`.

    >>> from dataclasses import dataclass
    >>> import lsmoea
    >>> @dataclass(frozen=True, kw_only=True)
    ... class RandomSearch(lsmoea.Algorithm):
    ...     def search(self, run):
    ...         population = run.initial_population(self.population_size)
    ...         while True:
    ...             yield population
    ...             candidates = population + run.evaluate(run.sample(50))
    ...             population = lsmoea.operators.survive(candidates, len(population)).members
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=10)
    >>> lsmoea.minimize(problem, RandomSearch(), evaluations=500, seed=1).evaluations
    500
    """

    population_size: int = at_least(4, default=100)

    @abstractmethod
    def search(self, run: Run) -> Iterator[Population]:
        """Yield the population at each checkpoint; the first with no budget left is the last."""

    def finish(self, population: Population) -> Population:
        """The result, given the last population."""
        return population

    def vectors_held(self) -> int:
        """Roughly how many vectors are in memory at once."""
        return 8 * self.population_size

    def __new__(cls, *_: Any, **parameters: Any) -> Self:
        if "__dataclass_fields__" in vars(cls):
            names = [parameter.name for parameter in dataclasses.fields(cls)]
            for name in parameters:
                if name not in names:
                    raise UnknownParameter(*unknown(f"{cls.__name__} parameter", name, names).args)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for parameter in dataclasses.fields(self):
            object.__setattr__(
                self, parameter.name, _checked(parameter, getattr(self, parameter.name))
            )


class UnknownParameter(InputError, TypeError):
    """A TypeError too, as Python's own for an unknown keyword."""


def _checked(parameter: dataclasses.Field[Any], value: Any) -> Any:
    name = parameter.name
    if "least" in parameter.metadata:
        return whole_number(name, value, parameter.metadata["least"])
    if "share" in parameter.metadata:
        if not isinstance(value, numbers.Real) or not 0 < float(value) <= 1:
            raise InputError(f"{name} must be above 0 and at most 1, not {value!r}.")
        return float(value)
    if typing.get_origin(parameter.type) is Literal:
        return match_name(name, value, typing.get_args(parameter.type))
    if parameter.type is bool and value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return value
