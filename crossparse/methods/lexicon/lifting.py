"""Makes a training tree projective, since the transitions can build no other."""

import numpy as np

from crossparse.structures.heads import Heads, crossing_arcs


def lifted(heads: Heads) -> Heads:
    """Lift words to their grandparents, one at a time, until no arcs cross.

    Next to go is the shortest arc that passes over a word that is not below its head.

    >>> lifted(np.array([-1, 3, 0, 2], np.int32))
    array([-1,  2,  0,  2], dtype=int32)
    """
    heads = heads.copy()
    while crossing := np.flatnonzero(crossing_arcs(heads)).tolist():
        crossing.sort(key=lambda word: abs(heads[word] - word))
        word = next(word for word in crossing if _spans_a_stranger(heads.tolist(), word))
        heads[word] = heads[heads[word]]
    return heads


def _spans_a_stranger(heads: list[int], word: int) -> bool:
    """Whether the word's arc passes over a word that is not below its head."""
    head = heads[word]
    for between in range(min(head, word) + 1, max(head, word)):
        while between not in (0, head):
            between = heads[between]
        if between != head:
            return True
    return False
