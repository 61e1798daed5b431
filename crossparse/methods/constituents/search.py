"""Algorithm 2: the best binary tree over the candidate spans, and the n-ary tree behind it."""

import numpy as np

from crossparse.evaluation.brackets import Bracket
from crossparse.methods.constituents.arrays import Floats, Ints
from crossparse.methods.constituents.candidates import STAR
from crossparse.runtime.kernels import kernel
from crossparse.structures.constituents import ConstituentTree


@kernel()
def best_spans(scores: Floats, splits: Ints) -> tuple[Ints, float]:
    """Return the spans of the best tree, each before its parts, and the sum of their scores.

    best[s] = scores[s] + max over splits of best[left] + best[right]

    A span's label affects no other span, so `scores` is that of its best label, and the best tree
    of each span is all that needs keeping, where the paper keeps K.
    """
    best, chosen = scores.copy(), np.full(len(scores), -1)
    for row in range(len(splits)):
        s = splits[row, 0]
        score = scores[s] + best[splits[row, 1]] + best[splits[row, 2]]
        if chosen[s] < 0 or score > best[s]:
            best[s], chosen[s] = score, row
    found, count, done = np.empty(len(scores), np.int32), 1, 0
    found[0] = len(scores) - 1
    while done < count:
        row = chosen[found[done]]
        if row >= 0:
            found[count], found[count + 1] = splits[row, 1], splits[row, 2]
            count += 2
        done += 1
    return found[:count], best[-1]


def recover_tree(
    words: tuple[str, ...], brackets: list[Bracket], *, promote: bool = True
) -> ConstituentTree:
    """Build the n-ary tree from a binary tree's brackets, which come each before its parts.

    X* dissolves into a parent X or X*. The paper does not say what to do under any other parent.
    There no larger X completes it, so it becomes the X itself; without `promote` it dissolves too.

    >>> brackets = [("NP", 1, 3), ("DT", 1, 1), ("NP*", 2, 3), ("JJ", 2, 2), ("NN", 3, 3)]
    >>> print(recover_tree(("a", "red", "apple"), brackets))
    (NP (DT a) (JJ red) (NN apple))
    """
    # The widest bracket so far that starts at each word: its last word, its label and its children.
    built: dict[int, tuple[int, str, tuple[ConstituentTree | str, ...]]] = {}
    for label, first, last in reversed(brackets):
        if first == last:
            built[first] = last, label, (words[first - 1],)
            continue
        children: list[ConstituentTree | str] = []
        for _, part, below in (built[first], built[built[first][0] + 1]):
            if isinstance(below[0], str):
                children.append(ConstituentTree(part, below))
            elif part == label.removesuffix(STAR) + STAR or (part.endswith(STAR) and not promote):
                children += below
            else:
                children.append(ConstituentTree(part.removesuffix(STAR), below))
        built[first] = last, label, tuple(children)
    _, label, parts = built[1]
    return ConstituentTree(label.removesuffix(STAR), parts)
