"""What every decoder asks of its input, and the errors that it gives."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossparse.runtime.errors import InputError
from crossparse.runtime.kernels import kernel
from crossparse.structures.heads import Heads

Scores = NDArray[np.floating[Any]]

TABLE_NAMES = ("scores", "siblings", "grandchildren")
NO_TREE = "the forbidden arcs leave no tree with one root word"
NO_PROJECTIVE_TREE = "the forbidden arcs leave no projective tree with one root word"

_SINGLE, _DOUBLE = np.dtype(np.float32), np.dtype(np.float64)
# Sums of many thousands of such scores still do not overflow.
_LARGEST_SINGLE, _LARGEST_DOUBLE = 1e33, 1e303


def check_scores(max_words: int, *tables: ArrayLike) -> list[Scores]:
    """Check one sentence's arc scores, and its sibling and grandchild scores if it has them.

    They come back as the kernels take them: contiguous, and float32 if all were, or else float64.
    """
    arrays = list(map(as_numbers, tables, TABLE_NAMES))
    check_shapes(max_words, arrays)
    arrays = as_floats(arrays)
    for index, array in enumerate(arrays):
        if not are_usable(array):
            raise InputError(_describe_unusable(array, TABLE_NAMES[index]))
    return arrays


def as_numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """Return `values` as an array of real numbers, without copying an array."""
    if type(values) is not np.ndarray:
        if np.ma.isMaskedArray(values):
            raise InputError(f"{name} must be a plain array, not a masked one")
        try:
            values = np.asarray(values)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must be a rectangular array of numbers") from error
    if values.dtype.kind not in "fiu" or values.itemsize > 8:
        raise InputError(f"{name} must hold real numbers of at most 64 bits, not {values.dtype}")
    return values


def check_shapes(max_words: int, arrays: Sequence[NDArray[Any]]) -> None:
    """Require a square of arc scores, and after it only cubes of the same size."""
    shape = arrays[0].shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 2:
        raise InputError(f"scores must have shape (n + 1, n + 1) for n >= 1 words, not {shape}")
    if shape[0] - 1 > max_words:
        raise InputError(f"{shape[0] - 1} words are more than this decoder's limit of {max_words}")
    for index in range(1, len(arrays)):
        if (found := arrays[index].shape) != (cube := (shape[0],) * 3):
            raise InputError(f"{TABLE_NAMES[index]} must have shape {cube}, not {found}")


def as_floats(arrays: Sequence[NDArray[Any]]) -> list[Scores]:
    """Give the arrays one precision and one layout, so that a kernel is compiled at most twice."""
    dtype: np.dtype[Any] = _SINGLE
    for array in arrays:
        if array.dtype != _SINGLE:
            dtype = _DOUBLE
    return [np.array(a, dtype, order="C", copy=None if a.flags.writeable else True) for a in arrays]


@kernel()
def are_usable(scores: Scores) -> bool:
    """Say whether every score is -inf, or a number small enough to add up."""
    limit = scores.dtype.type(_LARGEST_SINGLE if scores.itemsize == 4 else _LARGEST_DOUBLE)
    cells, forbidden, usable = scores.ravel(), scores.dtype.type(-np.inf), True
    for cell in range(len(cells)):
        usable &= (abs(cells[cell]) <= limit) | (cells[cell] == forbidden)
    return usable


def check_found(heads: Heads, cause: str = NO_PROJECTIVE_TREE) -> Heads:
    """Turn a kernel's answer that there is no tree into an error."""
    if heads[1] < 0:
        raise InputError(cause)
    return heads


def _describe_unusable(scores: Scores, name: str) -> str:
    limit = _LARGEST_SINGLE if scores.itemsize == 4 else _LARGEST_DOUBLE
    usable = (np.abs(scores) <= limit) | (scores == -np.inf)
    cell = np.unravel_index(usable.argmin(), scores.shape)
    found = f"{name}[{', '.join(map(str, cell))}] is"
    if np.isfinite(scores[cell]):
        return (
            f"{found} {scores[cell]:.3g}, so large that a sum could overflow; -inf forbids an arc"
        )
    value = "NaN" if np.isnan(scores[cell]) else "+inf"
    return f"{found} {value}; a score must be finite, or -inf to forbid an arc"
