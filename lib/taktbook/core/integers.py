"""`int64`: a cast for kernels, typed as the plain `int` that it is to them.

Numba compiles a function anew for each integer constant and each width that it is given. The cast
keeps that to one signature.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

int64 = cast(Callable[[Any], int], np.int64)
