"""Elementary functions as polynomials: libm does not vectorise, and its bits vary by machine."""

import math

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import helper, inline
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, fma, from_bits, load, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides

STRETCH = 64 * WIDTH  # variables per pass, so that several passes stay in the first-level cache
LOG2_E = 1.4426950408889634
ONE_BITS = np.uint64(0x3FF0000000000000)
FRACTION_BITS = np.uint64(2**52 - 1)
_SQRT_HALF_BITS = np.uint64(0x3FE6A09E667F3BCD)
_TWO_52_BITS = np.uint64(0x4330000000000000)
_ROUNDER = 1.5 * 2**52  # Adding it leaves the nearest integer in the low bits.
_TWO_54 = float(2**54)
_HALF_PI, _HALF_PI_REST = math.pi / 2, 6.123233995736766e-17

# Chebyshev fits: cos(2 pi r) in r², 2^r for |r| <= 1/2, and log2((1 + s) / (1 - s)) / s in s².
# fmt: off
_COS_TURNS = (
    1.0, -19.739208802178716, 64.93939402266786, -85.45681720663697, 60.24464136896793,
    -26.426256707643574, 7.903535238065422, -1.7143803765834034, 0.2819475362795055,
    -0.0361824882545648, 0.0033961802287936094,
)
_EXP2 = (
    1.0, 0.6931471805599453, 0.24022650695910097, 0.0555041086648216, 0.009618129107606888,
    0.0013333558146416936, 0.0001540353044173605, 1.525273382983612e-05, 1.321544258792169e-06,
    1.0178062445845774e-07, 7.072585949269223e-09, 4.4549605981865186e-10,
)
_LOG2 = (
    2.885390081777927, 0.9617966939243336, 0.5770780172467521, 0.4121984019791472,
    0.3206163931685336, 0.26144408195618823, 0.24291815437461847,
)
# fmt: on
# Taylor series in x².
_COS = tuple((-1) ** k / math.factorial(2 * k) for k in range(9))
_SIN_TAIL = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(1, 9))
_ATAN = tuple((-1) ** k / (2 * k + 1) for k in range(12))


@helper
def aligned_empty(count: int) -> Floats:
    """An uninitialised array that starts on a cache line."""
    memory = np.empty(count + 8)
    start = -np.int64(memory.ctypes.data // 8) & 7
    return memory[start : start + count]


@helper
def count_to(n: int) -> Ints:
    """np.arange, which takes far longer to compile."""
    numbers = np.empty(n, np.int64)
    for i in range(n):
        numbers[i] = i
    return numbers


@inline
def first(value: Lanes, count: int, fill: float) -> Lanes:
    """The first `count` lanes, and `fill` in the others: for the last step of a loop."""
    return value if count >= WIDTH else where(lanes.lane_numbers() < count, value, fill)


@inline
def clip(value: Lanes, lower: Lanes, upper: Lanes) -> Lanes:
    """Quirk: NaN becomes the upper bound, as in MATLAB."""
    return lanes.maximum(lanes.minimum(value, upper), lower)


@inline
def squared_rest(turns: Lanes) -> Lanes:
    """The first half of `cos_turns`."""
    rest = turns - lanes.nearest(turns)
    return rest * rest


@inline
def cos_of_squared_rest(square: Lanes) -> Lanes:
    return lanes.polynomial(square, _COS_TURNS)


@inline
def cos_turns(turns: Lanes) -> Lanes:
    """cos(2 pi turns), to an absolute error near 1e-15, and exactly 1 at whole turns."""
    return cos_of_squared_rest(squared_rest(turns))


@inline
def split_normal_log2(x: Lanes, scale: float) -> tuple[Lanes, Lanes]:
    """`split_log2` of x / 2^scale, for an x that is positive and not subnormal."""
    shifted = to_bits(x) + (ONE_BITS - _SQRT_HALF_BITS)
    exponent = from_bits((shifted >> 52) | _TWO_52_BITS) - (2**52 + 1023 + scale)
    fraction = from_bits((shifted & FRACTION_BITS) + _SQRT_HALF_BITS)
    return exponent, (fraction - 1.0) / (fraction + 1.0)


@inline
def split_log2(x: Lanes) -> tuple[Lanes, Lanes]:
    """The first half of `log2`: e and s such that x = 2^e (1 + s) / (1 - s)."""
    exponent, s = split_normal_log2(x * _TWO_54, 54.0)  # scaled past the subnormals
    return where(x > 0.0, exponent, -np.inf), s


@inline
def join_log2(exponent: Lanes, s: Lanes) -> Lanes:
    return fma(s, lanes.polynomial(s * s, _LOG2), exponent)


@inline
def log2(x: Lanes) -> Lanes:
    """For x < 1e290; minus infinity for x <= 0 and for NaN."""
    exponent, s = split_log2(x)
    return join_log2(exponent, s)


@inline
def normal_exp2(t: Lanes) -> Lanes:
    """For |t| <= 1021."""
    rounded = t + _ROUNDER
    fraction = lanes.polynomial(t - (rounded - _ROUNDER), _EXP2)
    return from_bits(to_bits(fraction) + (to_bits(rounded) << 52))


@inline
def exp2(t: Lanes) -> Lanes:
    """For t <= 1021; results below 2^-1021 are 0."""
    return where(t >= -1021.0, normal_exp2(t), 0.0)


@inline
def raise_row(values: Floats, exponents: Floats, count: int, spare: Floats) -> None:
    """values[j] = power(values[j], exponents[j]). Short loops overlap better than one long one."""
    for j in strides(0, count, WIDTH):
        exponent, s = split_log2(load(values, j))
        store(spare, j, exponent)
        store(values, j, s)
    for j in strides(0, count, WIDTH):
        store(values, j, load(exponents, j) * join_log2(load(spare, j), load(values, j)))
    for j in strides(0, count, WIDTH):
        store(values, j, exp2(load(values, j)))


@inline
def power(x: Lanes, exponent: Lanes) -> Lanes:
    """x^exponent for a positive exponent; 0 for x <= 0."""
    return exp2(exponent * log2(x))


@inline
def scalar_power(x: float, exponent: float) -> float:
    return lanes.lane(power(lanes.splat(x), exponent), 0)


@inline
def scalar_exp(x: float) -> float:
    return lanes.lane(exp2(lanes.splat(x * LOG2_E)), 0)


@inline
def sin_cos(angle: float) -> tuple[float, float]:
    """For angles of a few turns. Quirk: cos(pi / 2) is 6e-17, which decides dominance at faces."""
    quadrant = lanes.floor(angle / _HALF_PI + 0.5)
    x = fma(-quadrant, _HALF_PI_REST, fma(-quadrant, _HALF_PI, angle))
    sine = fma(x * x * x, lanes.polynomial(x * x, _SIN_TAIL), x)
    cosine = lanes.polynomial(x * x, _COS)
    if int(quadrant) & 1:
        sine, cosine = cosine, 0.0 - sine
    if int(quadrant) & 2:
        sine, cosine = 0.0 - sine, 0.0 - cosine
    return sine, cosine


@inline
def arccos(cosine: Lanes) -> Lanes:
    """For cosines from 0 up; those that rounding put above 1 give 0, and NaN stays NaN."""
    tangent = lanes.sqrt(lanes.maximum(0.0, 1.0 - cosine) / (1.0 + cosine))  # of half the angle
    tangent = tangent / (1.0 + lanes.sqrt(fma(tangent, tangent, 1.0)))
    tangent = tangent / (1.0 + lanes.sqrt(fma(tangent, tangent, 1.0)))
    return 8.0 * tangent * lanes.polynomial(tangent * tangent, _ATAN)
