"""Inside-outside: the probability of each arc, over all projective trees.

A tree's probability is proportional to the product of its arcs' weights, exp(score). The inside
pass is Eisner's algorithm with sums for maxima and products for sums, and ends in the total weight
Z of all trees. The outside pass runs it backwards, to find each span's derivative of Z: the total
weight of all the ways to complete it. Then P(h -> d) = opened(h, d) * outside of opened(h, d) / Z.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossparse.decoders.batches import Batch, Decoder, Results, decode_batch
from crossparse.decoders.charts import new_chart
from crossparse.decoders.checks import NO_PROJECTIVE_TREE, Scores, are_usable, check_scores
from crossparse.decoders.lanes import LANES, add_to, load, spread, store
from crossparse.decoders.log_marginals import fill_marginals_from_logs
from crossparse.runtime.errors import InputError
from crossparse.runtime.kernels import kernel

MAX_WORDS = 1000
# Underflow loses terms below 1e-308. Against a total above this, they do not show.
SMALLEST_TOTAL = 1e-250


def marginals(scores: ArrayLike) -> NDArray[np.float64]:
    """Return the probability [h, d] of each arc over all projective trees, in O(n³) time.

    Each word's column sums to 1. Of the seven projective trees of three words, three have the
    first word as their root:

    >>> marginals(np.zeros((4, 4)))[0] * 7
    array([0., 3., 1., 3.])
    """
    return arc_probabilities(*check_scores(MAX_WORDS, scores))


def marginals_batch(scores: Batch) -> Results:
    """Run `marginals` on all cores, on a list of arrays or a stacked array.

    >>> marginals_batch(np.zeros((5, 3, 3))).shape
    (5, 3, 3)
    """
    return decode_batch(Decoder(marginals, _stack_probabilities, MAX_WORDS), scores)


def arc_probabilities(scores: Scores) -> NDArray[np.float64]:
    """`marginals` for scores that have been checked."""
    scores, arcs = scores.astype(np.float64, copy=False), np.zeros(scores.shape)
    if _fill_marginals(scores, arcs):
        return arcs
    if fill_marginals_from_logs(scores, arcs):
        return np.minimum(arcs, 1)
    raise InputError(NO_PROJECTIVE_TREE)


def _stack_probabilities(scores: Scores) -> NDArray[np.float64]:
    arcs = np.empty(scores.shape)
    _fill_stack(scores, arcs)
    return arcs


@kernel()
def _fill_stack(scores: Scores, arcs: Scores) -> None:
    for sentence in range(len(scores)):
        for h in range(scores.shape[1]):  # A copy in double precision, which is then overwritten.
            for d in range(scores.shape[1]):
                arcs[sentence, h, d] = scores[sentence, h, d]
        if not (are_usable(scores[sentence]) and _fill_marginals(arcs[sentence], arcs[sentence])):
            arcs[sentence, -1, -1] = -1


@kernel()
def _fill_marginals(scores: Scores, arcs: Scores) -> bool:
    """Write the marginals to `arcs`, which may be `scores`. Give up if Z is too small to trust."""
    size = len(scores)
    weights = _arc_weights(scores)
    opened, closed = new_chart(scores), new_chart(scores)
    _inside(weights, opened, closed, size)
    outside_opened, outside_closed = new_chart(scores), new_chart(scores)
    total = 0.0
    for r in range(1, size):
        left, right = closed[1 - r, r], closed[size - 1 - r, r]
        total += weights[r, 0] * left * right
        opened[r, 0], outside_opened[r, 0] = weights[r, 0], left * right
        outside_closed[1 - r, r] = weights[r, 0] * right
        outside_closed[size - 1 - r, r] = weights[r, 0] * left
    if not total > SMALLEST_TOTAL:
        return False
    _outside(weights, opened, closed, outside_opened, outside_closed, size)
    for h in range(size):
        for d in range(size):
            probability = opened[d - h, h] * outside_opened[d - h, h] / total
            arcs[h, d] = probability if probability < 1 else 1.0  # Rounding can pass 1.
    return True


@kernel()
def _arc_weights(scores: Scores) -> Scores:
    """Return a chart of exp(score), scaled so that the arcs into each word sum to 1.

    Every inside and outside value is then a probability, so none can overflow.
    """
    weights = new_chart(scores)
    for d in range(1, len(scores)):
        best, total = -np.inf, 0.0
        for h in range(len(scores)):
            best = scores[h, d] if scores[h, d] > best and h != d else best
        for h in range(len(scores)):
            if h != d and scores[h, d] > -np.inf:
                weights[d - h, h] = np.exp(scores[h, d] - best)
                total += weights[d - h, h]
        scale = 1 / total if total else 0.0
        for h in range(len(scores)):
            weights[d - h, h] *= scale
    return weights


@kernel()
def _inside(weights: Scores, opened: Scores, closed: Scores, size: int) -> None:
    for h in range(size):
        closed[0, h] = 1
    for width in range(1, size - 1):
        for i in range(1, size - width, LANES):
            j = i + width
            facing = load(closed, 1 - width, j)
            right = left = spread(closed, 0.0)
            for k in range(1, width):
                facing = facing + load(closed, k, i) * load(closed, k + 1 - width, j)
                right = right + load(opened, k, i) * load(closed, width - k, i + k)
                left = left + load(opened, -k, j) * load(closed, k - width, j - k)
            arc_right = facing * load(weights, width, i)
            arc_left = facing * load(weights, -width, j)
            store(opened, width, i, arc_right)
            store(opened, -width, j, arc_left)
            store(closed, width, i, right + arc_right)
            store(closed, -width, j, left + arc_left)


@kernel()
def _outside(
    weights: Scores,
    opened: Scores,
    closed: Scores,
    outside_opened: Scores,
    outside_closed: Scores,
    size: int,
) -> None:
    """Wherever the inside pass added a * b to c, add outside(c) * b to outside(a), and so for b."""
    for width in range(size - 2, 0, -1):
        for i in range(1, size - width, LANES):
            j = i + width
            right, left = load(outside_closed, width, i), load(outside_closed, -width, j)
            for k in range(1, width + 1):
                add_to(outside_opened, k, i, right * load(closed, width - k, i + k))
                add_to(outside_closed, width - k, i + k, right * load(opened, k, i))
                add_to(outside_opened, -k, j, left * load(closed, k - width, j - k))
                add_to(outside_closed, k - width, j - k, left * load(opened, -k, j))
            facing = load(outside_opened, width, i) * load(weights, width, i)
            facing = facing + load(outside_opened, -width, j) * load(weights, -width, j)
            for k in range(width):
                add_to(outside_closed, k, i, facing * load(closed, k + 1 - width, j))
                add_to(outside_closed, k + 1 - width, j, facing * load(closed, k, i))
