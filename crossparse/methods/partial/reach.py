"""Which arcs of a partial tree each algorithm can build, and so learn from."""

import numpy as np

from crossparse.runtime.kernels import kernel
from crossparse.structures.heads import UNKNOWN_HEAD, Heads
from crossparse.structures.sentence import Sentence


def learnable_heads(tree: Sentence, *, extended: bool = True) -> Heads:
    """Return the heads of a partial tree that a `PartialParser` can learn from, and -1 elsewhere.

    GNPPA reaches an arc once every word under it has been attached. E-GNPPA, which is `extended`,
    may also leave unconnected words there. Neither learns an arc that no projective tree could
    hold beside the others, or the root's: the root word is simply the one that is left.

    >>> tree = Sentence(["tea", "very", "cools"], heads=[-1, 3, -1, 0])
    >>> learnable_heads(tree, extended=False).tolist(), learnable_heads(tree).tolist()
    ([-1, -1, -1, -1], [-1, 3, -1, -1])
    """
    return _reach(tree.heads.copy(), bool(extended))


@kernel()
def _reach(known: Heads, extended: bool) -> Heads:
    built = np.full(len(known), UNKNOWN_HEAD, np.int32)
    # GNPPA's arcs go first, so that the extension can only add to them. Short arcs go before
    # long ones, since an arc waits for those under it.
    for skipping in range(1 + extended):
        for length in range(1, len(known)):
            for d in range(1, len(known)):
                if (
                    known[d] > 0
                    and abs(known[d] - d) == length
                    and _fits(known, built, d, skipping)
                ):
                    built[d] = known[d]
    return built


@kernel()
def _fits(known: Heads, built: Heads, d: int, skipping: int) -> bool:
    """Whether d's arc can be built now. With `skipping`, it may pass over unconnected words."""
    left, right = min(known[d], d), max(known[d], d)
    for word in range(1, len(known)):
        if left < word < right:
            skipped = skipping and known[word] == UNKNOWN_HEAD
            if not (skipped or left <= built[word] <= right):
                return False
        elif word != left and word != right and left < built[word] < right:
            return False  # The two arcs cross.
    above = known[d]
    while above > 0 and not left < above < right:
        above = known[above]
    return above <= 0  # Or else the arc passes over its own ancestor.
