"""All that deals with Numba itself: how kernels are compiled and cached, and their SIMD type."""
