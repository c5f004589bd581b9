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

# The violation that is accepted in a constraint whose largest coefficient is 1.
TOLERANCE = 1e-10
# A normal depends on the active ones if the squared sine of its angle to them is below this.
DEPENDENT = 1e-20
# The limit on the iterations, for each constraint.
ITERATIONS_PER_CONSTRAINT = 3
NEAR = 0.01  # Constraints within this of binding at d = 0 are the likeliest to bind in the end.


@lean
def _reflect(rows: Floats, vector: Floats, factor: float, combined: Floats) -> None:
    """Apply the rank-one update rows -= factor * outer(vector, vector @ rows) in place."""
    combined[:] = 0.0
    for k in range(len(rows)):
        add_multiple(combined, vector[k], rows[k])
    for k in range(len(rows)):
        add_multiple(rows[k], -factor * vector[k], combined)


@helper
def _inverse_factor(diagonal: Floats, terms: Floats) -> Floats:
    """Return the first basis, by one rank-one update for each of the Hessian's terms.

    The basis contains NaN unless H is positive definite.
    """
    n = len(diagonal)
    basis = np.zeros((n, n))
    image = np.empty(n)
    work = np.empty(n)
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
    """Return the value of constraint i at d. After `rows` come d's upper, then lower bounds."""
    j = i - len(rows)
    if j < 0:
        return offsets[i] + dot(rows[i], d)
    return offsets[i] + (d[j] if j < len(d) else -d[j - len(d)])


@lean
def _image(i: int, rows: Floats, basis: Floats, out: Floats) -> None:
    """Set `out` to the product of the basis with the normal of constraint i."""
    j = i - len(rows)
    n = len(basis)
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
    tail = image[count:]
    length = math.copysign(math.sqrt(dot(tail, tail)), tail[0])
    for k in range(count):
        triangle[count, k] = image[k]
    triangle[count, count] = -length
    tail[0] += length
    _reflect(basis[count:], tail, 1 / (length * tail[0]), work)


@kernel
def active_set_saddle_point(
    diagonal: Floats, rows: Floats, linear: Floats, low: Floats, high: Floats
) -> Floats:
    """Solve the programme of `quadratic.saddle_point` by the dual active-set method.

    From the unconstrained minimum, each iteration moves the multiplier of a violated constraint
    until the constraint is met or the multiplier reaches its bound. An iteration costs
    len(d) (len(d) + len(rows)). The result is empty after too many iterations or a breakdown.
    """
    n = len(diagonal)
    m = len(linear) - len(diagonal)
    A = rows[:m]
    basis = _inverse_factor(diagonal, rows[m:])
    size = m + 2 * n
    offsets = np.empty(size)
    z = np.zeros(size)
    z_lower = np.zeros(size)
    z_upper = np.empty(size)
    for i in range(size):
        if i < m:
            offsets[i] = linear[n + i]
            z_lower[i] = low[n + i]
            z_upper[i] = high[n + i]
        else:
            offsets[i] = -high[i - m] if i < m + n else low[i - m - n]
            z_upper[i] = np.inf
    d = np.zeros(n)
    image = np.empty(n)
    rates = np.empty(n)
    work = np.empty(n)
    for k in range(n):
        add_multiple(d, -dot(basis[k], linear[:n]), basis[k])
    triangle = np.empty((n, n))
    active = np.empty(n, np.int64)
    is_active = np.zeros(size, np.bool_)
    count = 0
    entering = -1
    is_refined = False
    for _ in range(ITERATIONS_PER_CONSTRAINT * size):
        if entering < 0:
            worst = 0.0
            for i in range(size):
                value = 0.0 if is_active[i] else _value(i, A, offsets, d)
                if abs(value) > TOLERANCE and (
                    z[i] < z_upper[i] if value > 0 else z[i] > z_lower[i]
                ):
                    priority = abs(value) / (abs(offsets[i]) + NEAR)
                    if priority > worst:
                        entering, worst = i, priority
        if entering < 0 and is_refined:
            return _solution(d, z, is_active, low, high) if math.isfinite(dot(d, d)) else d[:0]
        is_refined = entering < 0
        # Iterative refinement: rounding has left d off the active constraints.
        if is_refined:
            for k in range(count):
                error = _value(active[k], A, offsets, d) - dot(triangle[k, :k], work[:k])
                work[k] = error / triangle[k, k]
            for k in range(count):
                add_multiple(d, -work[k], basis[k])
            continue

        # Find how d and the active multipliers change with the entering multiplier.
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
        entering_bound = z_upper[entering] if sign > 0 else z_lower[entering]
        length, leaving = min(full, abs(entering_bound - z[entering])), -1
        for k in range(count):
            room = (z_upper if rates[k] > 0 else z_lower)[active[k]] - z[active[k]]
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
            z[i] = z_upper[i] if rates[leaving] > 0 else z_lower[i]
            is_active[i] = False
            _drop(leaving, count, active, triangle, basis)
            count -= 1
            continue
        if length == full:
            _add(count, image, triangle, basis, work)
            active[count] = entering
            is_active[entering] = True
            count += 1
        else:
            z[entering] = entering_bound
        entering = -1
    return d[:0]


@helper
def _solution(d: Floats, z: Floats, is_active: Flags, low: Floats, high: Floats) -> Floats:
    """Return d, placed exactly on its active bounds, followed by the rows' multipliers."""
    n = len(d)
    m = len(low) - len(d)
    w = np.empty(n + m)
    for j in range(n):
        w[j] = high[j] if is_active[m + j] else low[j] if is_active[m + n + j] else d[j]
    for i in range(m):
        w[n + i] = z[i]
    return w
