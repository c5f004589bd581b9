"""Names for the array types used in annotations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.uint32]

# Numba counts a negative index from the end. An unsigned one spares a short loop that test.
unsigned: Any = np.uint32
