"""Problems like those that users bring: each trades an error against the size of the solution.

Both objectives are roots of sums of squares, in units that put the front roughly between (0, 1)
and (1, 0). Whatever an evaluation reads is made without BLAS and libm, so its bits are portable.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError, require_memory
from lsmoea.core.random import Random
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.problems.benchmark import Benchmark
from lsmoea.problems.practical import kernels
from lsmoea.problems.practical.kernels import BLUR, BORDER, CLASSES, HIDDEN, INERTIA, PIXELS

BOX_SEED, WEATHER_SEED = 0, 1
FRONT_POINTS = 1000
STEPS_A_DAY = 96
GREY_LEVELS = 16


def _squares(values: Floats) -> float:
    return math.fsum(np.square(values).ravel().tolist())


@cache
def digits() -> tuple[Ints, Ints]:
    """1,797 images of 8 x 8 pixels from 0 to 16, and their labels; see data/README.md."""
    table = np.loadtxt(Path(__file__).parent / "data" / "digits.csv.gz", np.int64, delimiter=",")
    return table[:, :-1], table[:, -1]


class Practical(Benchmark):
    """Two objectives. Each bound lies a fixed random margin outside the range of useful values,
    so that no optimum is near the box's centre, corners or diagonal.
    """

    def __init__(
        self,
        name: str,
        n_obj: int,
        n_var: int,
        useful: tuple[float, float],
        kernel: Callable[..., None],
        settings: list[int],
        tables: list[Any],
    ) -> None:
        if n_obj != 2:
            raise InputError(f"{name} has 2 objectives, not {n_obj}.")
        below, above = (useful[1] - useful[0]) * Random(BOX_SEED).uniform(2, n_var)
        super().__init__(name, 2, useful[1] + above, kernel, settings, tables)
        self._space.box[0, :n_var] = useful[0] - below


class Convex(Practical):
    """The squared objectives are x'Ax - 2b'x + c and x'Bx, so the front is exact."""

    @abstractmethod
    def _quadratics(self) -> tuple[Floats, Floats, Floats]:
        """A, b and B."""

    def pareto_set(self) -> Floats:
        """The solutions of (A + weight B) x = b, evenly spread from the best fit on."""
        from scipy.linalg import eigh

        require_memory(f"The exact front of {self.name}", 80 * self.n_var**2)
        A, b, B = self._quadratics()
        curvatures, axes = eigh(A, B)
        pull, typical = axes.T @ b, curvatures.mean()

        def coordinates(exponents: Floats) -> Floats:
            return np.asarray(pull / (curvatures + typical * 10 ** exponents[:, None]))

        exponents = np.linspace(-12, 8, FRONT_POINTS)
        F = self._exact(coordinates(exponents) @ axes.T)
        length = np.append(0, np.linalg.norm(np.diff(F, axis=0), axis=1).cumsum())
        even = np.interp(np.linspace(0, length[-1], FRONT_POINTS), length, exponents)
        return np.asarray(coordinates(even) @ axes.T)

    def _exact(self, X: Floats) -> Floats:
        return self.evaluate(X)

    def _reference_set(self) -> Floats:
        return self._exact(self.pareto_set())


def _scene(side: int) -> Floats:
    """A ring, a bar and a dot on a dark ground."""
    y, x = (np.indices((side, side)) + 0.5) / side
    ring = np.square(x - 0.38) + np.square(y - 0.36)
    image = np.where((ring < 0.08) & (ring > 0.02), 0.9, 0.0)
    image[(abs(x - 0.55) < 0.33) & (abs(y - 0.81) < 0.07)] = 0.6
    image[(abs(x - 0.83) < 0.07) & (abs(y - 0.27) < 0.1)] = 1.0
    return image


class Deblurring(Convex):
    """Recover an image from a blurred 8-bit photograph: misfit against roughness.

    The variables are the pixels by rows; `n_var` is rounded up to a square. `scene` is the truth.
    """

    def __init__(self, n_obj: int, n_var: int) -> None:
        self.side = side = math.isqrt(n_var - 1) + 1
        if side < 8:
            raise InputError(f"Deblurring needs n_var >= 50, not {n_var}.")
        self.scene = blurred = _scene(side)
        for _ in range(2):
            padded = np.pad(blurred.T, ((BORDER, BORDER), (0, 0)))
            blurred = np.zeros((side, side))
            for shift, weight in enumerate(BLUR):
                blurred += weight * padded[shift : shift + side]
        self.photograph = np.floor(255 * blurred + 0.5) / 255
        edges = [np.diff(np.pad(self.scene, 1), axis=axis) for axis in (0, 1)]
        units = [_squares(self.photograph), _squares(edges[0]) + _squares(edges[1])]
        tables = [units, self.photograph.ravel()]
        useful = (-0.25, 1.25)
        super().__init__("Deblurring", n_obj, side**2, useful, kernels.deblurring, [side], tables)

    def _quadratics(self) -> tuple[Floats, Floats, Floats]:
        one = np.eye(self.side)
        blur = np.sum([w * np.eye(self.side, k=k - BORDER) for k, w in enumerate(BLUR)], axis=0)
        laplacian = 2 * one - np.eye(self.side, k=1) - np.eye(self.side, k=-1)
        pull = (blur @ self.photograph @ blur).ravel()
        roughness = np.kron(laplacian, one) + np.kron(one, laplacian)
        return np.kron(blur @ blur, blur @ blur), pull, roughness  # type: ignore[return-value]


class Heating(Convex):
    """Heat a room in quarter-hour steps: the error against a daily target, and the effort.

    A variable is the power of one step, as the warming in kelvin that it would sustain. With
    `noisy`, each objective is off by up to 1%, by an amount that is a function of the vector.
    """

    def __init__(self, n_obj: int, n_var: int, noisy: bool = False) -> None:
        from_noon = abs(np.arange(-1, n_var) % STEPS_A_DAY / STEPS_A_DAY - 0.5)
        target = 16 + 5 * np.clip((0.36 - from_noon) * 8, 0, 1)
        days = Random(WEATHER_SEED).uniform(1, n_var // STEPS_A_DAY + 2)[0]
        day, step = np.divmod(np.arange(n_var), STEPS_A_DAY)
        weather = days[day] + (days[day + 1] - days[day]) * (step / STEPS_A_DAY)
        outdoors = 10 + 10 * weather - 16 * from_noon[1:]
        self.demand = (target[1:] - INERTIA * target[:-1]) / (1 - INERTIA) - outdoors
        unheated = [0.0]
        for power in self.demand.tolist():
            unheated.append(INERTIA * unheated[-1] + (1 - INERTIA) * power)
        tables = [[_squares(np.array(unheated)), _squares(self.demand)], self.demand]
        name, settings = "Heating-noisy" if noisy else "Heating", [n_var, noisy]
        super().__init__(name, n_obj, n_var, (-12, 24), kernels.heating, settings, tables)

    def _quadratics(self) -> tuple[Floats, Floats, Floats]:
        lag = np.subtract.outer(np.arange(self.n_var), np.arange(self.n_var))
        response = np.tril((1 - INERTIA) * INERTIA ** abs(lag))
        A = response.T @ response
        return A, A @ self.demand, np.eye(self.n_var)

    def _exact(self, X: Floats) -> Floats:
        return Heating(2, self.n_var).evaluate(X)


def _require_size(name: str, n_var: int, size: int) -> None:
    if n_var != size:
        raise InputError(f"{name} has {size} variables, not {n_var}; leave n_var out.")


class Classifier(Convex):
    """A linear classifier of 1,797 handwritten digits: squared-error loss against weight size.

    The variables are 64 weights for each class. The loss is the one expected when every pixel has
    a noise of one grey level, as some pixels are almost never inked.
    """

    SIZE = CLASSES * PIXELS

    def __init__(self, n_obj: int, n_var: int) -> None:
        _require_size("Classifier", n_var, self.SIZE)
        images, labels = digits()
        gram = images.T @ images + len(images) * np.eye(PIXELS, dtype=np.int64)  # exact integers
        self._gram = gram / GREY_LEVELS**2
        self._sums = (np.eye(CLASSES, dtype=np.int64)[labels].T @ images).ravel() / GREY_LEVELS
        triangle = np.triu(self._gram) + np.triu(self._gram, 1)
        tables = [[len(images), 4.0], triangle.ravel(), self._sums]
        super().__init__("Classifier", n_obj, n_var, (-0.4, 0.4), kernels.classifier, [], tables)

    def _quadratics(self) -> tuple[Floats, Floats, Floats]:
        A = np.asarray(np.kron(np.eye(CLASSES), self._gram), dtype=np.float64)
        return A, self._sums, np.eye(self.n_var)


class Network(Practical):
    """A network with 8 softsign units learns the first 30 digits: loss against weight size.

    It is not convex and its front is unknown. Score it by the hypervolume up to `reference_point`:
    the loss of a network of zeros, and a root mean square weight of 1.
    """

    SIZE, IMAGES = (PIXELS + 1 + CLASSES) * HIDDEN, 30
    reference_point = (1.0, 1.0)

    def __init__(self, n_obj: int, n_var: int) -> None:
        _require_size("Network", n_var, self.SIZE)
        images, labels = (part[: self.IMAGES] for part in digits())
        tables = [[self.IMAGES, n_var], images.ravel() / GREY_LEVELS, labels]
        super().__init__("Network", n_obj, n_var, (-1, 1), kernels.network, [self.IMAGES], tables)

    def _reference_set(self) -> Floats:
        raise InputError(
            f"Network has no known front; use hv(F, reference={list(self.reference_point)})."
        )


SUITE: dict[str, partial[Any]] = {
    "Deblurring": partial(Deblurring),
    "Classifier": partial(Classifier),
    "Heating": partial(Heating),
    "Heating-noisy": partial(Heating, noisy=True),
    "Network": partial(Network),
}
