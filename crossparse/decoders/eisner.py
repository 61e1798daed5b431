"""Eisner's algorithm (1996): the best projective tree under arc scores.

`charts` explains closed and opened spans, and where they are stored. For i < j:

    facing(i, j) = max over i <= k < j of closed(i, k) + closed(j, k + 1)
    opened(i, j) = facing(i, j) + scores[i, j]
    opened(j, i) = facing(i, j) + scores[j, i]
    closed(h, e) = max over d after h, up to e, of opened(h, d) + closed(d, e)
    best tree    = max over r of scores[0, r] + closed(r, 1) + closed(r, n)
"""

import numpy as np
from numpy.typing import ArrayLike

from crossparse.decoders.batches import Batch, Decoder, Results, decode_batch
from crossparse.decoders.charts import best_arc_scores, new_chart
from crossparse.decoders.checks import Scores, are_usable, check_found, check_scores
from crossparse.decoders.lanes import LANES, load, load_diagonal, maximum, spread, store
from crossparse.runtime.kernels import kernel
from crossparse.structures.heads import Heads

MAX_WORDS = 2000


def eisner(scores: ArrayLike) -> Heads:
    """Return the best projective tree with one root word, in O(n³) time.

    `scores[h, d]` scores the arc from h to d, and -inf forbids it. Sums have the precision of
    the scores: float32 for float32, and float64 for any other type.

    >>> eisner(np.array([[0, 1, 5], [0, 0, 1], [0, 4, 0]]))
    array([-1,  2,  0], dtype=int32)
    """
    return check_found(best_tree(*check_scores(MAX_WORDS, scores)))


def eisner_batch(scores: Batch) -> Results:
    """Run `eisner` on all cores, on a list of arrays or a stacked array.

    A list gives a list, and a stack gives a stack.

    >>> eisner_batch([np.zeros((2, 2)), [[0, 1, 5], [0, 0, 1], [0, 4, 0]]])
    [array([-1,  0], dtype=int32), array([-1,  2,  0], dtype=int32)]
    """
    return decode_batch(Decoder(eisner, _best_trees, MAX_WORDS), scores)


@kernel()
def best_tree(scores: Scores) -> Heads:
    """Eisner's algorithm with no checks. Every head is -1 if there is no tree."""
    size, shift = len(scores), best_arc_scores(scores)
    opened, closed = new_chart(scores), new_chart(scores)
    for width in range(1, size - 1):
        for i in range(1, size - width, LANES):
            j, count = i + width, size - width - i
            facing = load(closed, 1 - width, j)
            right = left = spread(closed, -np.inf)
            for k in range(1, width):  # k counts words from a span's head.
                facing = maximum(facing, load(closed, k, i) + load(closed, k + 1 - width, j))
                right = maximum(right, load(opened, k, i) + load(closed, width - k, i + k))
                left = maximum(left, load(opened, -k, j) + load(closed, k - width, j - k))
            arc_right = facing + (load_diagonal(scores, (i, j), count) - load(shift, 0, j))
            arc_left = facing + (load_diagonal(scores, (j, i), count) - load(shift, 0, i))
            store(opened, width, i, arc_right)
            store(opened, -width, j, arc_left)
            store(closed, width, i, maximum(right, arc_right))
            store(closed, -width, j, maximum(left, arc_left))
    for r in range(1, size):
        opened[r, 0] = scores[0, r] - shift[0, r]
    return _backtrack(opened, closed, size)


@kernel()
def _backtrack(opened: Scores, closed: Scores, size: int) -> Heads:
    """Find the best splits again. The tree needs only 2n, so that beats storing them all."""
    heads = np.empty(size, np.int32)
    heads[0], best, root = -1, -np.inf, 0
    for r in range(1, size):
        heads[r] = -1
        score = opened[r, 0] + closed[1 - r, r] + closed[size - 1 - r, r]
        if score > best:
            best, root = score, r
    if root == 0:
        return heads
    heads[root] = 0
    waiting = np.empty((size + 2, 2), np.int64)  # A stack of closed spans, each as (h, e).
    waiting[0, 0], waiting[0, 1], waiting[1, 0], waiting[1, 1] = root, 1, root, size - 1
    count = 2
    while count:
        count -= 1
        h, e = waiting[count, 0], waiting[count, 1]
        step = 1 if h < e else -1
        while e != h:  # Take h's dependents from the outside in.
            best, d = -np.inf, e
            for distance in range(1, abs(e - h) + 1):
                k = h + step * distance
                score = opened[k - h, h] + closed[e - k, k]
                if score > best:
                    best, d = score, k
            best, split = -np.inf, h
            for distance in range(abs(d - h)):
                k = h + step * distance
                score = closed[k - h, h] + closed[k + step - d, d]
                if score > best:
                    best, split = score, k
            heads[d] = h
            waiting[count, 0], waiting[count, 1] = d, e
            count += d != e
            waiting[count, 0], waiting[count, 1] = d, split + step
            count += d != split + step
            e = split
    return heads


@kernel()
def _best_trees(scores: Scores) -> Heads:
    trees = np.empty(scores.shape[:2], np.int32)
    for sentence in range(len(scores)):
        trees[sentence, -1] = -1
        if are_usable(scores[sentence]):
            for d, h in enumerate(best_tree(scores[sentence])):
                trees[sentence, d] = h
    return trees
