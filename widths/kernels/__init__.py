"""The compiled loops of this package. Each module imports numba, so import it inside the function that needs it."""

from collections.abc import Callable
from typing import SupportsInt, cast

import numpy as np

# numba compiles a helper again for each type and each literal that it is called with. This gives them all one type.
index = cast(Callable[[SupportsInt], int], np.int64)
