"""Crossover and mutation for broods that would fill the memory."""

import numpy as np

from lsmoea.core.population import Population, aligned_rows
from lsmoea.core.run import Run
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, evaluate_rows
from lsmoea.operators.variation import genetic

LARGEST_STORED = 2**26  # bytes
_FIRST, _SECOND, _PLUS, _MINUS = np.arange(4, dtype=np.int64).reshape(4, 1)


def offspring(run: Run, members: Population, parents: Ints) -> Population:
    """`genetic` of members[parents], with the same bits. A large brood is deferred."""
    if 8 * len(parents) * run.n_var <= LARGEST_STORED:
        return genetic(run, members.stored()[parents])
    brood = _Brood(run, members[parents])
    return run.pool.defer(2 * brood.pairs, brood.build, brood.evaluate)


class _Brood:
    """Keeps the generator's state before each pair, from which its children are made again."""

    def __init__(self, run: Run, parents: Population) -> None:
        self._parents, self.pairs = parents, len(parents) // 2
        self._box, self._n_var, state = run.box, run.n_var, run.random.state
        self._family = aligned_rows(4, run.n_var)  # two parents and their children
        self._before_pair = []
        for pair in range(self.pairs):
            self._before_pair.append(state.copy())
            self._cross(pair, state)
        self._sites = variation.mutation_sites(2 * self.pairs * run.n_var, 1 / run.n_var, state)
        self._before_mutation = state.copy()
        self._mutate(0, state)

    def build(self, children: Ints, out: Floats, rows: Ints) -> None:
        for child, row in zip(children, rows, strict=True):
            self._remake(child % self.pairs)
            out[row] = self._family[_PLUS[0] + child // self.pairs]

    def evaluate(self, children: Ints, F: Floats, evaluator: Evaluator) -> None:
        side, pairs = np.divmod(children, self.pairs)
        for pair in np.unique(pairs):
            siblings = (pairs == pair).nonzero()[0]
            self._remake(pair)
            evaluate_rows(self._family, _PLUS + side[siblings], found := F[siblings], *evaluator)
            F[siblings] = found

    def _remake(self, pair: int) -> None:
        self._cross(pair, self._before_pair[pair].copy())
        self._mutate(pair, self._before_mutation.copy())

    def _cross(self, pair: int, state: Bits) -> None:
        self._parents.write(pair, self._family, _FIRST[0])
        self._parents.write(self.pairs + pair, self._family, _SECOND[0])
        rows, rate = (_FIRST, _SECOND, _PLUS, _MINUS), variation.CROSSOVER_RATE
        variation.crossover(
            self._family, *rows, self._box, self._n_var, rate, variation.INDEX, state
        )

    def _mutate(self, pair: int, state: Bits) -> None:
        """The whole brood's few mutations are drawn. Those of other pairs hit a spent parent."""
        rows = _FIRST.repeat(2 * self.pairs)
        rows[pair], rows[self.pairs + pair] = _PLUS[0], _MINUS[0]
        variation.mutate(
            self._family, rows, self._sites, self._box, self._n_var, variation.INDEX, state
        )
