"""All that touches Numba's internals: how kernels are compiled and cached, and their SIMD type."""
