"""Make a decoder complete a partial tree."""

import sys

import numpy as np
from numpy.typing import ArrayLike

from crossparse.decoders.checks import Scores, as_numbers, check_scores
from crossparse.runtime.errors import InputError
from crossparse.structures.heads import UNKNOWN_HEAD, find_fault


def constrain(scores: ArrayLike, heads: ArrayLike) -> Scores:
    """Return a copy of the arc scores that forbids the arcs that contradict a partial tree.

    A word with a known head may take no other, and a known root word leaves room for no second.
    Known arcs may cross: `chu_liu_edmonds` then finds a tree, and the others say that none is left.

    >>> constrain(np.zeros((3, 3)), [-1, 2, -1])
    array([[  0., -inf,   0.],
           [  0., -inf,   0.],
           [  0.,   0.,   0.]])
    """
    (array,) = check_scores(sys.maxsize, scores)
    known = as_numbers(heads, "heads")
    if known.dtype.kind == "f":
        raise InputError(f"heads must be whole numbers, not {known.dtype}")
    if known.shape != (len(array),):
        raise InputError(
            f"heads must have shape {(len(array),)} like the scores, not {known.shape}"
        )
    if known[0] != UNKNOWN_HEAD:
        raise InputError(f"heads[0] stands for the root and must be -1, not {known[0]}")
    if fault := find_fault(known.tolist()):
        raise InputError(f"heads is not a partial tree: {fault[1]}")
    allowed = (known == UNKNOWN_HEAD) | (known == np.arange(len(array))[:, None])
    if (known == 0).any():
        allowed[0, 1:] = known[1:] == 0
    for d in np.flatnonzero(known != UNKNOWN_HEAD):
        if array[known[d], d] == -np.inf:
            raise InputError(f"word {d} must have head {known[d]}, but the scores forbid that arc")
    return np.where(allowed, array, -np.inf)
