"""The paper's baseline (section 5): make partial trees whole by drawing the missing heads."""

from collections.abc import Iterable

import numpy as np

from crossparse.structures.heads import UNKNOWN_HEAD
from crossparse.structures.sentence import Sentence
from crossparse.structures.treebank import Treebank, as_treebank


def complete_randomly(treebank: Iterable[Sentence], *, random_state: int = 0) -> Treebank:
    """Make partial trees whole, by giving each word without a head a random one.

    Arcs may cross. The paper allows cycles too, but a `Sentence` cannot hold one, so a word's own
    descendants are not drawn. The words are visited in random order, and where none is the root
    word, the last becomes it.

    >>> complete_randomly([Sentence(["Birds", "sing"], heads=[-1, -1, 0])])[0].heads.tolist()
    [-1, 2, 0]
    """
    treebank, random = as_treebank(treebank), np.random.default_rng(random_state)
    return treebank.replace(_complete(tree, random) for tree in treebank)


def _complete(tree: Sentence, random: np.random.Generator) -> Sentence:
    heads = tree.heads.copy()
    tops = np.arange(len(heads))  # The root of each word's partial parse.
    while (below := heads[tops] > 0).any():
        tops[below] = heads[tops[below]]
    for word in random.permutation(np.flatnonzero(heads == UNKNOWN_HEAD)[1:]):
        others = np.flatnonzero(tops != word)[1:]
        heads[word] = others[random.integers(len(others))] if len(others) else 0
        tops[tops == word] = tops[heads[word]]
    return tree.replace(heads=heads)
