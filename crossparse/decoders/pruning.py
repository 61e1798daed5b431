"""Coarse-to-fine pruning: first-order marginals choose the arcs that a richer model may use."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossparse.decoders.checks import Scores, check_found, check_scores
from crossparse.decoders.eisner import best_tree
from crossparse.decoders.marginals import MAX_WORDS, arc_probabilities
from crossparse.runtime.counts import check_count
from crossparse.runtime.errors import InputError
from crossparse.runtime.kernels import kernel
from crossparse.structures.heads import Heads


def prune(scores: ArrayLike, threshold: float = 1e-4, max_heads: int = 10) -> NDArray[np.bool_]:
    """Return kept[h, d], which marks each word's likely heads, judged by the arcs' marginals.

    A word keeps its head in the best projective tree, so a tree always survives. Then it keeps its
    likeliest other heads, up to `max_heads` in all, while their marginals are at least `threshold`
    times its best. `np.where(kept, scores, -np.inf)` forbids the rest.

    >>> prune(np.array([[0, 1, 5], [0, 0, 1], [0, 4, 0]]), threshold=0.01).astype(int)
    array([[0, 0, 1],
           [0, 0, 0],
           [0, 1, 0]])
    """
    if not isinstance(threshold, Real) or not 0 <= float(threshold) <= 1:
        raise InputError(f"threshold must be a number from 0 to 1, not {threshold!r}")
    (array,) = check_scores(MAX_WORDS, scores)
    max_heads = min(check_count(max_heads, "max_heads"), len(array))
    heads = check_found(best_tree(array))
    # Equal marginals can differ in their last bits, with the CPU's exp. Rounding ties them again.
    arcs = arc_probabilities(array).astype(np.float32)
    arcs[array == -np.inf] = -1
    kept = np.zeros(array.shape, np.bool_)
    _keep_likely(arcs, heads, float(threshold), max_heads, kept)
    return kept


@kernel()
def _keep_likely(
    arcs: Scores, heads: Heads, threshold: float, max_heads: int, kept: NDArray[np.bool_]
) -> None:
    for d in range(1, len(arcs)):
        kept[heads[d], d] = True
        floor = threshold * arcs[heads[d], d]
        for _ in range(max_heads - 1):
            best, head = -1.0, 0
            for h in range(len(arcs)):
                if arcs[h, d] > best and h != d and not kept[h, d]:
                    best, head = arcs[h, d], h
            if threshold * best > floor:  # The best tree need not use a word's likeliest head.
                floor = threshold * best
            if best < floor:
                break
            kept[head, d] = True
