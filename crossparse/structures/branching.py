"""The two trees that need no knowledge of a language: the floors of constituent parsing."""

from collections.abc import Sequence
from functools import reduce

from crossparse.runtime.errors import InputError
from crossparse.structures.constituents import ConstituentTree
from crossparse.structures.sentence import UNKNOWN


def left_branching(words: Sequence[str], label: str = "X") -> ConstituentTree:
    """Return the left-branching tree of some words, in which every prefix is a phrase.

    >>> print(left_branching(["a", "b", "c"]))
    (X (X (_ a) (_ b)) (_ c))
    """
    return reduce(lambda tree, word: ConstituentTree(label, (tree, word)), _untagged(words))


def right_branching(words: Sequence[str], label: str = "X") -> ConstituentTree:
    """Return the right-branching tree of some words, in which every suffix is a phrase.

    >>> print(right_branching(["a", "b", "c"]))
    (X (_ a) (X (_ b) (_ c)))
    """
    return reduce(lambda tree, word: ConstituentTree(label, (word, tree)), _untagged(words)[::-1])


def _untagged(words: Sequence[str]) -> list[ConstituentTree]:
    if isinstance(words, str) or not words:
        raise InputError("a tree needs a list of at least one word")
    return [ConstituentTree(UNKNOWN, (word,)) for word in words]
