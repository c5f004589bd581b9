"""How Numba compiles and caches the kernels, and their SIMD type."""
