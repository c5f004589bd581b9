"""Evaluators of the practical problems. Each objective is the root of a sum of squares.

The first table always holds what the two sums are divided by.
"""

import math

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import inline
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, fma, load, splat, store, total
from lsmoea.kernels.maths import first

BLUR = (0.1, 0.2, 0.4, 0.2, 0.1)
BORDER = len(BLUR) // 2
INERTIA = 0.96  # the share of a room's temperature that is left after one step
NOISE = 0.01
PIXELS, CLASSES, HIDDEN = 64, 10, WIDTH
_MIXER = np.uint64(0xBF58476D1CE4E5B9)


@inline
def _set_roots(f: Floats, misfit: float, size: float, units: Floats) -> None:
    f[0], f[1] = math.sqrt(misfit / units[0]), math.sqrt(size / units[1])


@inline
def _sum_of_squares(x: Floats, count: int) -> float:
    terms = splat(0.0)
    for j in range(0, count, WIDTH):
        value = first(load(x, j), count - j, 0.0)
        terms = fma(value, value, terms)
    return total(terms)


@inline
def _blurred(values: Floats, j: int, stride: int) -> Lanes:
    far = load(values, j - 2 * stride) + load(values, j + 2 * stride)
    near = load(values, j - stride) + load(values, j + stride)
    return fma(far, BLUR[0], fma(near, BLUR[1], load(values, j) * BLUR[2]))


def deblurring(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The setting is the image's side; the second table is the photograph. Outside, all is 0."""
    side, photograph = settings[0], tables[1]
    stride = (side // WIDTH + 2) * WIDTH
    origin = BORDER * stride + WIDTH
    image, across = np.zeros(2 * origin + side * stride), np.zeros(2 * origin + side * stride)
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, misfit, roughness = X[rows[i]], splat(0.0), splat(0.0)
        for r in range(side):
            for c in range(0, side, WIDTH):
                store(image, origin + r * stride + c, first(load(x, r * side + c), side - c, 0.0))
        for r in range(side):
            for c in range(0, side, WIDTH):
                j = origin + r * stride + c
                store(across, j, _blurred(image, j, 1))
        for r in range(side + 1):
            for c in range(0, side + 1, WIDTH):
                j = origin + r * stride + c
                right = load(image, j) - load(image, j - 1)
                down = load(image, j) - load(image, j - stride)
                roughness += fma(right, right, down * down)
        for r in range(side):
            for c in range(0, side, WIDTH):
                seen = _blurred(across, origin + r * stride + c, stride)
                error = first(seen - load(photograph, r * side + c), side - c, 0.0)
                misfit = fma(error, error, misfit)
        _set_roots(F[i], total(misfit), total(roughness), tables[0])


@inline
def _scrambled(value: float) -> float:
    """A number in [-1, 1) that looks random, and depends on every bit of the value."""
    word = lanes.lane(lanes.to_bits(splat(value)), 0)
    for _ in range(3):
        word = (word ^ (word >> np.uint64(31))) * _MIXER
    return float(word >> np.uint64(11)) / 2.0**52 - 1.0


def heating(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The settings are the number of steps and whether there is noise. The second table is the
    power that would keep the room exactly at its target.
    """
    steps, demand = settings[0], tables[1]
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, f, error, misfit = X[rows[i]], F[i], 0.0, 0.0
        for t in range(steps):
            error = fma(error, INERTIA, (1.0 - INERTIA) * (x[t] - demand[t]))
            misfit = fma(error, error, misfit)
        _set_roots(f, misfit, _sum_of_squares(x, steps), tables[0])
        if settings[1]:
            both = f[0] + f[1]
            f[0] *= 1.0 + NOISE * _scrambled(both)
            f[1] *= 1.0 + NOISE * _scrambled(-both)


@inline
def _five_products(left: Floats, right: Floats, stride: int, count: int, out: Floats) -> None:
    """Five rows of `left`, PIXELS apart, times WIDTH columns of `right`, over `count` terms."""
    a = b = c = d = e = splat(0.0)
    for k in range(count):
        row = load(right, k * stride)
        a = fma(row, left[k], a)
        b = fma(row, left[k + PIXELS], b)
        c = fma(row, left[k + 2 * PIXELS], c)
        d = fma(row, left[k + 3 * PIXELS], d)
        e = fma(row, left[k + 4 * PIXELS], e)
    store(out, 0, a)
    store(out, WIDTH, b)
    store(out, 2 * WIDTH, c)
    store(out, 3 * WIDTH, d)
    store(out, 4 * WIDTH, e)


def classifier(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The squared error is units[0] + the sum over classes of w (U'w - 2 s). The tables after the
    units are U, the pixels' Gram matrix folded into its upper triangle, and the classes' sums s.
    """
    units, triangle, sums, products = tables[0], tables[1], tables[2], np.empty(5 * WIDTH)
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, terms = X[rows[i]], splat(0.0)
        for start in range(0, CLASSES * PIXELS, 5 * PIXELS):
            for column in range(0, PIXELS, WIDTH):
                _five_products(x[start:], triangle[column:], PIXELS, column + WIDTH, products)
                for k in range(5):
                    j = start + k * PIXELS + column
                    factor = fma(load(sums, j), -2.0, load(products, k * WIDTH))
                    terms = fma(load(x, j), factor, terms)
        _set_roots(F[i], units[0] + total(terms), _sum_of_squares(x, CLASSES * PIXELS), units)


def network(X: Floats, rows: Ints, F: Floats, settings: Ints, tables: Floats) -> None:
    """The setting is the number of images, a multiple of five. Tables: images and labels.

    A vector holds HIDDEN weights for each pixel, HIDDEN biases, and HIDDEN weights for each class.
    """
    count, images, labels, products = settings[0], tables[1], tables[2], np.empty(5 * WIDTH)
    biases = PIXELS * HIDDEN
    for i in range(len(rows)):
        if F[i, 0] == F[i, 0]:
            continue
        x, misfit = X[rows[i]], 0.0
        for start in range(0, count, 5):
            _five_products(images[start * PIXELS :], x, HIDDEN, PIXELS, products)
            for k in range(5):
                inputs = load(products, k * WIDTH) + load(x, biases)
                hidden = inputs / (1.0 + lanes.absolute(inputs))
                for label in range(CLASSES):
                    error = total(hidden * load(x, biases + (1 + label) * HIDDEN))
                    error -= 1.0 if label == labels[start + k] else 0.0
                    misfit += error * error
        _set_roots(F[i], misfit, _sum_of_squares(x, biases + (1 + CLASSES) * HIDDEN), tables[0])
