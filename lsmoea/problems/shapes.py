"""The shapes of front that the three suites share."""

import math

from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.compiler.jit import inline
from lsmoea.kernels.maths import sin_cos

LINEAR, SPHERICAL, CONCAVE, CONVEX = range(4)


@inline
def product_shape(shape: int, position: Floats, f: Floats) -> None:
    """f_m = a(p_1) ... a(p_(M-m)) b(p_(M-m+1)), with a and b given by the shape."""
    n_obj = len(f)
    product = 1.0
    for i in range(n_obj - 1):
        if shape == LINEAR:
            a, b = position[i], 1.0 - position[i]
        else:
            sine, cosine = sin_cos(position[i] * math.pi / 2)
            if shape == SPHERICAL:
                a, b = cosine, sine
            elif shape == CONCAVE:
                a, b = sine, cosine
            else:
                a, b = 1.0 - cosine, 1.0 - sine
        f[n_obj - 1 - i] = product * b
        product *= a
    f[0] = product


@inline
def split_shape(position: Floats, g: float, f: Floats) -> None:
    """The disconnected front of DTLZ7 and LSMOP9."""
    n_obj = len(f)
    ripples = 0.0
    for i in range(n_obj - 1):
        f[i] = position[i]
        ripples += position[i] / (1.0 + g) * (1.0 + sin_cos(3 * math.pi * position[i])[0])
    f[n_obj - 1] = (1.0 + g) * (n_obj - ripples)
