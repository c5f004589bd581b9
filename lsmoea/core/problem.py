"""A problem: a box, a function to optimise in it, and any constraints."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, UnknownFront, set_once
from lsmoea.core.functions import Function, Functions
from lsmoea.core.names import Names, checked_names
from lsmoea.core.outputs import Outputs, as_numbers
from lsmoea.core.random import evaluation_seeds
from lsmoea.core.space import Space
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator

_MAKE_ANOTHER = "Make a new Problem instead."


class Problem:
    """Minimise all objectives of `function` for lower <= x <= upper.

    Parameters
    ----------
    function : callable
        Maps an (n, n_var) array to (n, n_obj) objectives. It gets its own copy of finite vectors
        inside the box. A NaN, infinite or masked value marks a failed vector.
    lower, upper : float or (n_var,) array_like
        The bounds. A number serves all variables.
    n_var : int, optional
        The number of variables, which is needed only if both bounds are numbers.
    n_obj : int, optional
        The number of objectives. By default the first evaluation tells it.
    vectorized : bool, default True
        False if each function takes one vector, and gives the values of that one.
    deterministic : bool, default False
        True lets a run skip the call for a vector that it repeats. Repeats count as evaluations
        either way.
    pareto_front : (n, n_obj) array_like, optional
        Points of the true front, which IGD and HV need.
    name : str, optional
        A label for plots and saved results.
    constraints : callable or int, optional
        A function like `function` that gives k values for each vector, which is feasible if all
        are at most 0. Or the number k, if `function` gives those values after the objectives.
    integrality : bool or (n_var,) array_like of bool, optional
        The variables in which the functions see only integers.
    maximize : bool or (n_obj,) array_like of bool, default False
        The objectives to maximise. Results keep the function's signs.
    equalities : callable or int, optional
        As `constraints`, for values that must be 0. If `function` gives them, they come last.
    equality_tolerance : float, default 1e-4
        An equality h is met where ``abs(h) <= equality_tolerance``.
    jacobian : callable, optional
        Maps (n, n_var) vectors to the (n, n_obj, n_var) derivatives of their objectives, which
        "auto" uses in place of differences. Rows for all constraints and equalities may follow
        those of the objectives. A vector's Jacobian is charged as one evaluation.
    seeded : bool, default False
        True calls ``function(X, seeds)``, with one integer from 0 to 2**31 - 1 for each vector.
        A noisy function that draws from those gives the same bits with any workers, and after a
        resume. The other functions get the same seeds if they take a second argument.
    variables, objectives : sequence of str, optional
        A distinct name for each, which a result's table, plot and `pick` then use. They also tell
        `n_var` and `n_obj`. Wherever a value has labels, as a DataFrame, a Series or a dict has,
        those are matched to these names, in any order.

    Raises
    ------
    InputError
        If the bounds are reversed or not finite, or an argument has the wrong type or shape.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.Problem(
    ...     lambda X: X, [0, 0], [5, 5], constraints=lambda X: X.sum(axis=1) - 6,
    ...     integrality=[True, False], maximize=True,
    ... )
    >>> problem.evaluate([2.2, 2.2]).tolist(), problem.evaluate_constraints([5, 5]).tolist()
    ([2.0, 2.2], [4.0])
    """

    n_var: int = set_once(_MAKE_ANOTHER)
    lower: Floats = set_once(_MAKE_ANOTHER)
    upper: Floats = set_once(_MAKE_ANOTHER)
    integrality: Flags | None = set_once(_MAKE_ANOTHER)
    maximize: Flags = set_once(_MAKE_ANOTHER)
    vectorized: bool = set_once(_MAKE_ANOTHER)
    constraints: Function | int | None = set_once(_MAKE_ANOTHER)
    equalities: Function | int | None = set_once(_MAKE_ANOTHER)
    equality_tolerance: float = set_once(_MAKE_ANOTHER)
    jacobian: Function | None = set_once(_MAKE_ANOTHER)
    seeded: bool = set_once(_MAKE_ANOTHER)

    def __init__(
        self,
        function: Function,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        n_var: int | None = None,
        n_obj: int | None = None,
        vectorized: bool = True,
        deterministic: bool = False,
        pareto_front: ArrayLike | None = None,
        name: str | None = None,
        constraints: Function | int | None = None,
        integrality: ArrayLike | None = None,
        maximize: ArrayLike = False,
        equalities: Function | int | None = None,
        equality_tolerance: float = 1e-4,
        jacobian: Function | None = None,
        seeded: bool = False,
        variables: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
    ) -> None:
        if seeded and deterministic:
            raise InputError("A seeded function depends on its seeds, so it is not deterministic.")
        variables, objectives = checked_names(variables, objectives)
        self._space = Space(lower, upper, n_var, integrality, variables)
        others = {"constraints": constraints, "equalities": equalities, "jacobian": jacobian}
        self._functions = Functions(
            {"function": function, **others},
            self._space,
            vectorized,
            seeded,
            n_obj,
            maximize,
            equality_tolerance,
            objectives,
        )
        self._given_name = name
        self.deterministic = deterministic
        self.name = name or str(getattr(function, "__name__", "problem"))
        objective_labels = self._functions.labels["function"]
        pareto_front = objective_labels.suggest("pareto_front", pareto_front, is_one=False)
        self._front = None if pareto_front is None else as_numbers("pareto_front", pareto_front)
        settings = {
            "vectorized": vectorized,
            "seeded": seeded,
            "equality_tolerance": equality_tolerance,
        }
        self.__setstate__(others | settings)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The bounds must be the space's own arrays, in a copy too."""
        vars(self).update(state)
        for name in ("n_var", "lower", "upper", "integrality"):
            vars(self)[name] = getattr(self._space, name)
        flags = self._functions.maximize
        vars(self)["maximize"] = np.broadcast_to(flags, flags.shape)

    def __repr__(self) -> str:
        n_obj = self._functions.n_obj or "?"
        return f"<Problem {self.name}: {n_obj} objectives, {self.n_var} variables>"

    @property
    def n_obj(self) -> int:
        """The number of objectives. If it is not known yet, the box's centre is evaluated."""
        return self._functions.n_obj or self.evaluate([(self.lower + self.upper) / 2]).shape[1]

    # Unlike a property, a cached one leaves a subclass free to use the name for something else.

    @cached_property
    def variables(self) -> Names:
        """The names of the variables, or None if none were given."""
        return self._space.names

    @cached_property
    def objectives(self) -> Names:
        """The names of the objectives, or None if none were given."""
        return self._functions.names

    def pareto_front(self) -> Floats:
        """Return the reference set for IGD and HV.

        Returns
        -------
        (n, n_obj) ndarray
            Points of the true front.

        Raises
        ------
        InputError
            If the front is not known.
        """
        if self._front is None:
            self._front = self._reference_set()
        return self._front.copy()

    def _reference_set(self) -> Floats:
        """Compute the front if none was given. A subclass that knows its front overrides this."""
        raise UnknownFront(f"{self.name} has no known front; give Problem a pareto_front.")

    def evaluate(self, X: ArrayLike) -> Floats:
        """Return the objectives of vectors, once they are clipped to the box and rounded.

        Parameters
        ----------
        X : (n, n_var) or (n_var,) array_like
            The vectors, which are left as they are.

        Returns
        -------
        (n, n_obj) or (n_obj,) ndarray
            The objectives, with the function's signs. A seeded function gets the seeds with which
            a run of seed 0 begins.

        Raises
        ------
        InputError
            If `X` or the function's output has the wrong shape.
        """
        X = self._space.in_order(X)
        vectors = self._space.as_vectors(X)
        if not len(vectors):
            return np.empty((0, self.n_obj))
        F = self._objectives(*self._space.clipped(vectors))
        return F[0] if np.ndim(X) == 1 else F

    def evaluate_constraints(self, X: ArrayLike) -> Floats:
        """Return the constraint values of vectors, as `evaluate` gives their objectives.

        Parameters
        ----------
        X : (n, n_var) or (n_var,) array_like
            The vectors, which are left as they are.

        Returns
        -------
        (n, k) or (k,) ndarray
            The values, which are all at most 0 where a vector is feasible. Each equality h stands
            last, as ``abs(h) - equality_tolerance``.

        Raises
        ------
        InputError
            If `X` or a function's output has the wrong shape.
        """
        X = self._space.in_order(X)
        vectors = self._space.as_vectors(X)
        functions = self._functions
        counts = functions.counts.values()
        G = np.empty((len(vectors), sum(count or 0 for count in counts)))
        if functions.is_constrained and len(vectors):
            roles = functions.roles if any(counts) else functions.roles[1:]
            outputs = self._outputs(roles, *self._space.clipped(vectors))
            G = (functions.widened(outputs) if any(counts) else outputs).G
        return G[0] if np.ndim(X) == 1 else G

    def _outputs(self, roles: tuple[str, ...], X: Floats, rows: Ints) -> Outputs:
        seeds = evaluation_seeds(0, 0, len(rows)) if self.seeded else None
        return self._functions.outputs(roles, self._space.rounded(X[rows, : self.n_var]), seeds)

    # A compiled problem overrides the three below.

    @property
    def _evaluator(self) -> Evaluator | None:
        return None

    @property
    def _batch_size(self) -> int:
        """The most vectors that the function gets at once: 32 MB of them."""
        return min(1024, max(1, 2**22 // self.n_var))

    def _objectives(self, X: Floats, rows: Ints) -> Floats:
        return np.ascontiguousarray(
            self._functions.widened(self._outputs(("function",), X, rows)).F
        )


class Parts(NamedTuple):
    """What the package needs of a problem in order to run it.

    These are no public attributes of `Problem`, so that a user's subclass may have its own `space`,
    `functions` or `batch_size`.
    """

    space: Space
    functions: Functions
    batch_size: int  # the most vectors that are evaluated at once
    given_name: str | None  # None if the problem is named after its function


def parts_of(problem: Problem) -> Parts:
    return Parts(problem._space, problem._functions, problem._batch_size, problem._given_name)


def evaluator_of(problem: Problem) -> Evaluator | None:
    """Return a built-in problem's kernel, which is compiled if need be, or None for any other."""
    return problem._evaluator
