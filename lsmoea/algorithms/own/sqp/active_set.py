"""The quadratic programme of a step by a dual active-set method, for many dense constraints.

It is Goldfarb and Idnani's method (Mathematical Programming 27, 1983), with bounds on the
multipliers. With H the Hessian and N the normals of the active constraints, one a column, the rows
of `basis` satisfy basis' basis = inverse(H) and basis N = [R; 0]. `triangle` holds R transposed.
"""

import math

import numpy as np

from lsmoea.algorithms.own.kernels import dot
from lsmoea.algorithms.own.sqp.quadratic import add_multiple
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.jit import helper, kernel, lean

TOLERANCE = 1e-10  # of a constraint whose largest coefficient is 1
DEPENDENT = 1e-20  # the squared sine of a normal's angle to the active ones, below which it is 0
STEPS_A_CONSTRAINT = 3  # at most
NEAR = 0.01  # Constraints within this of binding at d = 0 are the likeliest to bind in the end.


@lean
def _reflect(rows: Floats, vector: Floats, factor: float, combined: Floats) -> None:
    """rows -= factor * outer(vector, vector @ rows)."""
    combined[:] = 0.0
    for k in range(len(rows)):
        add_multiple(combined, vector[k], rows[k])
    for k in range(len(rows)):
        add_multiple(rows[k], -factor * vector[k], combined)


@helper
def _inverse_factor(diagonal: Floats, terms: Floats) -> Floats:
    """The first basis, by one update for each term. It has NaN unless H is positive definite."""
    n = len(diagonal)
    basis, image, work = np.zeros((n, n)), np.empty(n), np.empty(n)
    for j in range(n):
        basis[j, j] = 1 / math.sqrt(diagonal[j])
    for t in range(len(terms)):
        sign = 1.0 if 2 * t < len(terms) else -1.0
        for k in range(n):
            image[k] = dot(basis[k], terms[t])
        root = math.sqrt(1 + sign * dot(image, image))
        _reflect(basis, image, sign / (root * (1 + root)), work)
    return basis


@lean
def _value(i: int, rows: Floats, offsets: Floats, d: Floats) -> float:
    """Of constraint i. After the rows come the upper bounds of d, and then the lower ones."""
    j = i - len(rows)
    if j < 0:
        return offsets[i] + dot(rows[i], d)
    return offsets[i] + (d[j] if j < len(d) else -d[j - len(d)])


@lean
def _image(i: int, rows: Floats, basis: Floats, out: Floats) -> None:
    """out = basis @ (the normal of constraint i)."""
    j, n = i - len(rows), len(basis)
    for k in range(n):
        out[k] = dot(basis[k], rows[i]) if j < 0 else basis[k, j] if j < n else -basis[k, j - n]


@lean
def _drop(position: int, count: int, active: Ints, triangle: Floats, basis: Floats) -> None:
    """Remove one of `count` active constraints. Givens rotations make R triangular again."""
    for k in range(position, count - 1):
        active[k] = active[k + 1]
        for j in range(k + 2):
            triangle[k, j] = triangle[k + 1, j]
    for k in range(position, count - 1):
        a, b = triangle[k, k], triangle[k, k + 1]
        length = math.sqrt(a * a + b * b)
        cosine, sine = a / length, b / length
        for j in range(k, count - 1):
            a, b = triangle[j, k], triangle[j, k + 1]
            triangle[j, k], triangle[j, k + 1] = cosine * a + sine * b, cosine * b - sine * a
        upper, lower = basis[k], basis[k + 1]
        for j in range(len(upper)):
            a, b = upper[j], lower[j]
            upper[j], lower[j] = cosine * a + sine * b, cosine * b - sine * a


@lean
def _add(count: int, image: Floats, triangle: Floats, basis: Floats, work: Floats) -> None:
    """Append the normal with this image to `count` others, by a Householder reflection."""
    rest = image[count:]
    length = math.copysign(math.sqrt(dot(rest, rest)), rest[0])
    for k in range(count):
        triangle[count, k] = image[k]
    triangle[count, count] = -length
    rest[0] += length
    _reflect(basis[count:], rest, 1 / (length * rest[0]), work)


@kernel
def active_set_saddle_point(
    diagonal: Floats, rows: Floats, linear: Floats, low: Floats, high: Floats
) -> Floats:
    """What `quadratic.saddle_point` returns, or nothing after too many steps or a breakdown.

    From the unconstrained minimum, it moves the multiplier of a violated constraint until
    that is met, or the multiplier is at its bound. A step costs len(d) (len(d) + len(rows)).
    """
    n, m = len(diagonal), len(linear) - len(diagonal)
    A, basis, size = rows[:m], _inverse_factor(diagonal, rows[m:]), m + 2 * n
    offsets, z, least, most = np.empty(size), np.zeros(size), np.zeros(size), np.empty(size)
    for i in range(size):
        if i < m:
            offsets[i], least[i], most[i] = linear[n + i], low[n + i], high[n + i]
        else:
            offsets[i], most[i] = -high[i - m] if i < m + n else low[i - m - n], np.inf
    d, image, rates, work = np.zeros(n), np.empty(n), np.empty(n), np.empty(n)
    for k in range(n):
        add_multiple(d, -dot(basis[k], linear[:n]), basis[k])
    triangle, active, is_active = np.empty((n, n)), np.empty(n, np.int64), np.zeros(size, np.bool_)
    count, entering, is_refined = 0, -1, False
    for _ in range(STEPS_A_CONSTRAINT * size):
        if entering < 0:
            worst = 0.0
            for i in range(size):
                value = 0.0 if is_active[i] else _value(i, A, offsets, d)
                if abs(value) > TOLERANCE and (z[i] < most[i] if value > 0 else z[i] > least[i]):
                    urgency = abs(value) / (abs(offsets[i]) + NEAR)
                    if urgency > worst:
                        entering, worst = i, urgency
        if entering < 0 and is_refined:
            return _solution(d, z, is_active, low, high) if math.isfinite(dot(d, d)) else d[:0]
        is_refined = entering < 0
        if is_refined:  # d has come from afar, so rounding has left it off the active constraints.
            for k in range(count):
                error = _value(active[k], A, offsets, d) - dot(triangle[k, :k], work[:k])
                work[k] = error / triangle[k, k]
            for k in range(count):
                add_multiple(d, -work[k], basis[k])
            continue

        # How d and the active multipliers change with the entering one.
        value = _value(entering, A, offsets, d)
        sign = math.copysign(1.0, value)
        _image(entering, A, basis, image)
        for k in range(count):
            rates[k] = -sign * image[k]
        for k in range(count - 1, -1, -1):
            rates[k] /= triangle[k, k]
            add_multiple(rates[:k], -rates[k], triangle[k])
        curvature = dot(image[count:], image[count:])
        is_independent = curvature > DEPENDENT * dot(image, image)

        # The step ends where the constraint is met, or where a multiplier reaches its bound.
        full = abs(value) / curvature if is_independent else np.inf
        own_bound = most[entering] if sign > 0 else least[entering]
        length, leaving = min(full, abs(own_bound - z[entering])), -1
        for k in range(count):
            room = (most if rates[k] > 0 else least)[active[k]] - z[active[k]]
            if rates[k] != 0.0 and room / rates[k] < length:
                length, leaving = max(0.0, room / rates[k]), k
        if not math.isfinite(length):
            break
        z[entering] += sign * length
        for k in range(count):
            z[active[k]] += length * rates[k]
        for k in range(count if is_independent else n, n):
            add_multiple(d, -sign * length * image[k], basis[k])
        if leaving >= 0:
            i = active[leaving]
            z[i], is_active[i] = most[i] if rates[leaving] > 0 else least[i], False
            _drop(leaving, count, active, triangle, basis)
            count -= 1
            continue
        if length == full:
            _add(count, image, triangle, basis, work)
            active[count], is_active[entering] = entering, True
            count += 1
        else:
            z[entering] = own_bound
        entering = -1
    return d[:0]


@helper
def _solution(d: Floats, z: Floats, is_active: Flags, low: Floats, high: Floats) -> Floats:
    """d, exactly on its active bounds, and then the multipliers of the rows."""
    n, m = len(d), len(low) - len(d)
    w = np.empty(n + m)
    for j in range(n):
        w[j] = high[j] if is_active[m + j] else low[j] if is_active[m + n + j] else d[j]
    for i in range(m):
        w[n + i] = z[i]
    return w
