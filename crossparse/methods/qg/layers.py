"""A sentence's source tree, kept as a second layer beside its own tree."""

from collections.abc import Iterable

import numpy as np

from crossparse.runtime.errors import InputError
from crossparse.structures.heads import UNKNOWN_HEAD, Heads, find_fault
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import Treebank, as_treebank

_KEY = "SourceHead="


def add_source_trees(treebank: Iterable[Sentence], source_trees: Iterable[Sentence]) -> Treebank:
    """Give each sentence a second tree, in another style, for a `GuidedParser` to look at.

    It is kept as `SourceHead` in the last column of CoNLL-U.

    >>> target = Sentence(["on", "mats"], heads=[-1, 0, 1])
    >>> add_source_trees([target], [target.replace(heads=[-1, 2, 0])])[0].misc
    ('SourceHead=2', 'SourceHead=0')
    """
    treebank, source_trees = as_treebank(treebank), as_treebank(source_trees)
    if len(treebank) != len(source_trees):
        cause = f"there are {len(source_trees):,} source trees for {len(treebank):,} sentences"
        raise InputError(cause, treebank.name)
    return treebank.replace(map(with_source_tree, treebank, source_trees))


def with_source_tree(sentence: Sentence, source: Sentence) -> Sentence:
    """Do as `add_source_trees` does, for one sentence. An earlier source tree is replaced."""
    if sentence.words != source.words:
        raise InputError("the source tree has other words than the sentence", *sentence.origin)
    misc = []
    for old, head in zip(sentence.misc, source.heads.tolist()[1:], strict=True):
        others = [item for item in old.split("|") if item != UNKNOWN and not item.startswith(_KEY)]
        misc.append("|".join([*others, f"{_KEY}{UNKNOWN if head == UNKNOWN_HEAD else head}"]))
    return sentence.replace(misc=misc)


def source_heads(sentence: Sentence) -> Heads:
    """Return the heads of the source tree that a sentence carries."""
    heads = [UNKNOWN_HEAD]
    for word, misc in enumerate(sentence.misc, 1):
        value = f"|{misc}".partition(f"|{_KEY}")[2].partition("|")[0]
        if value != UNKNOWN and not value.isdecimal():
            cause = f"word {word} has no number as its SourceHead: use add_source_trees"
            raise InputError(cause, *sentence.origin)
        heads.append(UNKNOWN_HEAD if value == UNKNOWN else int(value))
    if fault := find_fault(heads):
        raise InputError(f"in the source tree, {fault[1]}", *sentence.origin)
    return np.array(heads, np.int32)
