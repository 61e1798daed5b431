"""The arrays that this method's kernels exchange, and the grid that their scores lie on."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from crossparse.runtime.kernels import kernel

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Score = TypeVar("Score", float, Floats)

_GRAIN = 2.0**-24


@kernel()
def on_grid(score: Score) -> Score:
    """Round to a fine grid, on which sums are exact, so that ties break alike on every CPU."""
    return np.rint(score / _GRAIN) * _GRAIN
