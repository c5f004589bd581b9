"""The interface of an algorithm."""

import dataclasses
import inspect
import numbers
import sys
import typing
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from lsmoea.core.errors import InputError, match_name, require_keywords, whole_number
from lsmoea.core.population import Population
from lsmoea.core.run import Run


def at_least(least: int, *, default: int) -> Any:
    """Declare an integer parameter with a lower bound."""
    return field(default=default, metadata={"least": least})


def share(*, default: float) -> Any:
    """Declare a parameter that lies in (0, 1]."""
    return field(default=default, metadata={"share": True})


def changed(*, default: Any, former: Any) -> Any:
    """Declare a parameter whose default has changed. A journal resumes with the one that it had."""
    return field(default=default, metadata={"former": former})


class Declarations(NamedTuple):
    """What is known of a task before anything is evaluated."""

    n_var: int
    n_obj: int | None
    n_integers: int
    is_constrained: bool
    has_jacobian: bool
    budget: int


@dataclass(frozen=True, kw_only=True)
class Algorithm(ABC):
    """The base of all algorithms.

    Subclass it as a frozen dataclass whose fields are the parameters, and write `search`.

    Parameters
    ----------
    population_size : int, default 100
        The number of solutions that the algorithm keeps, at least 4.

    Raises
    ------
    InputError
        If a parameter is unknown, or has a value that its type does not allow.

    Examples
    --------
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
        """Yield the population at each checkpoint; the first with no budget left is the last.

        Parameters
        ----------
        run : Run
            The box, the budget, the random numbers and the means to evaluate.

        Yields
        ------
        Population
            Evaluated members, which become the result if the run ends here.
        """

    def finish(self, population: Population) -> Population:
        """Turn the last population into the result; by default it stays as it is.

        Parameters
        ----------
        population : Population
            The last one that `search` yielded, without the members that failed.

        Returns
        -------
        Population
            The members to return.
        """
        return population

    def choose(self, task: Declarations) -> Algorithm:
        """Name the algorithm to run in place of this one; by default that is this one.

        Parameters
        ----------
        task : Declarations
            It has `n_var`, `n_obj` (None if it is not declared), `n_integers`, `is_constrained`,
            `has_jacobian` and `budget`.

        Returns
        -------
        Algorithm
            The one that the result and the journal name.
        """
        return self

    def real_population_size(self, n_obj: int) -> int:
        """Give the population size that a run really has, which a study's tables state.

        By default it is `population_size`. An algorithm that keeps one member for each reference
        vector returns the number of those.

        Parameters
        ----------
        n_obj : int
            The number of objectives.

        Returns
        -------
        int
            The size that the algorithm aims at. Its selection may keep fewer or more members.

        Raises
        ------
        InputError
            If the algorithm cannot run with that size.
        """
        return self.population_size

    def vectors_held(self) -> int:
        """Estimate the memory that a run needs, so that one too large is refused at once.

        The interpreter, the problem and the result are added to it. The default is eight
        populations. A built-in algorithm has a finer estimate, by the problem and the budget. A
        count above the default can only raise that estimate, and one below replaces it.

        Returns
        -------
        int
            The most vectors that are held at the same time.
        """
        return 8 * self.population_size

    def __new__(cls, *_: Any, **parameters: Any) -> Self:
        if "__dataclass_fields__" in vars(cls):
            names = [parameter.name for parameter in dataclasses.fields(cls)]
            require_keywords(f"{cls.__name__} parameter", parameters, names)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for parameter in dataclasses.fields(self):
            value = _checked(parameter, _type_of(self, parameter), getattr(self, parameter.name))
            object.__setattr__(self, parameter.name, value)


def _type_of(algorithm: Algorithm, parameter: dataclasses.Field[Any]) -> Any:
    """A parameter's type. An annotation that is text is evaluated in its own class's module."""
    if isinstance(parameter.type, str):
        for owner in type(algorithm).__mro__:
            if parameter.name in inspect.get_annotations(owner):
                names = getattr(sys.modules.get(owner.__module__), "__dict__", {})
                with suppress(NameError, AttributeError):  # imported only for type checkers
                    return eval(parameter.type, {"Literal": Literal, **names})
    return parameter.type


def _checked(parameter: dataclasses.Field[Any], kind: Any, value: Any) -> Any:
    name = parameter.name
    if "least" in parameter.metadata:
        return whole_number(name, value, parameter.metadata["least"])
    if "share" in parameter.metadata:
        if not isinstance(value, numbers.Real) or not 0 < float(value) <= 1:
            raise InputError(f"{name} must be above 0 and at most 1, not {value!r}.")
        return float(value)
    if typing.get_origin(kind) is Literal:
        return match_name(name, value, typing.get_args(kind))
    if typing.get_origin(kind) is typing.Union and typing.get_args(kind)[0] is bool:
        return _switch_or_word(name, value, typing.get_args(kind)[1])
    if kind is bool and value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return value


def _switch_or_word(name: str, value: Any, words: Any) -> Any:
    """Check a parameter of the type `bool | Literal[...]`."""
    if typing.get_origin(words) is not Literal or value in (True, False):
        return value
    choices = typing.get_args(words)
    with suppress(InputError):
        return match_name(name, value, choices)
    listed = " or ".join(map(repr, choices))
    raise InputError(f"{name} must be True or False, or {listed}, not {value!r}.")
