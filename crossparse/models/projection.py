"""Direct projection: copy tags and arcs from a sentence to its translation, along the links."""

import numpy as np
from numpy.typing import NDArray

from crossparse.runtime.errors import InputError
from crossparse.structures.bitext import Bitext, Links, SentencePair
from crossparse.structures.heads import UNKNOWN_HEAD, Heads
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import Treebank


def project_tags(bitext: Bitext) -> Treebank:
    """Return a bitext's target side with the tags that one-to-one links carry over, and no others.

    >>> source = Sentence(["ice", "cream", "melts"], ["NOUN", "NOUN", "VERB"])
    >>> target = Sentence(["helado", "se", "derrite"])
    >>> project_tags(Bitext([source], [target], [[(1, 1), (2, 1), (3, 3)]]))[0].tags
    ('_', '_', 'VERB')
    """
    return bitext.target.replace(map(_project_tags, bitext))


def project_trees(bitext: Bitext) -> Treebank:
    """Return a bitext's target side with the partial trees that its links carry over.

    - A target word with no link gets no head.
    - One with several links stands for the source word that is highest in the tree.
    - Of several target words linked to one source word, the last stands for it.

    A word gets the relation of the word that it stands for, and as its head the word that stands
    for that word's head. Each arc leads up the source tree, so there is no cycle. Arcs may cross.
    The target's tags stay.

    >>> source = Sentence(["ice", "cream", "melts"], heads=[-1, 2, 3, 0])
    >>> target = Sentence(["helado", "se", "derrite"])
    >>> project_trees(Bitext([source], [target], [[(1, 1), (2, 1), (3, 3)]]))[0].heads
    array([-1,  3, -1,  0], dtype=int32)
    """
    return bitext.target.replace(map(_project_tree, bitext))


def _project_tags(pair: SentencePair) -> Sentence:
    sources, targets = _links(pair).T
    alone = (np.bincount(sources)[sources] == 1) & (np.bincount(targets)[targets] == 1)
    tags = [UNKNOWN] * len(pair.target)
    for source, target in zip(sources[alone].tolist(), targets[alone].tolist(), strict=True):
        tags[target - 1] = pair.source.tags[source - 1]
    return pair.target.replace(tags=tags)


def _project_tree(pair: SentencePair) -> Sentence:
    links, source_heads = _links(pair).tolist(), pair.source.heads.tolist()
    depths = _depths(pair.source.heads).tolist()
    # Where a key repeats, the last entry wins.
    stand_in = {0: 0} | dict(sorted(links))
    stands_for = {t: s for s, t in sorted(links, key=lambda link: (-depths[link[0]], link[0]))}
    heads = [UNKNOWN_HEAD] * (len(pair.target) + 1)
    relations = [UNKNOWN] * len(pair.target)
    for target, source in stands_for.items():
        if stand_in[source] == target and source_heads[source] in stand_in:
            heads[target] = stand_in[source_heads[source]]
            relations[target - 1] = pair.source.relations[source - 1]
    return pair.target.replace(heads=heads, relations=relations)


def _links(pair: SentencePair) -> Links:
    if pair.links is None:
        raise InputError("the bitext has no links: align it first")
    return pair.links


def _depths(heads: Heads) -> NDArray[np.int64]:
    """Count the known arcs above each word. Each round doubles the length of the step up."""
    depths, above = (heads != UNKNOWN_HEAD).astype(np.int64), heads
    while (known := above != UNKNOWN_HEAD).any():
        depths += np.where(known, depths[above], 0)
        above = np.where(known, above[above], UNKNOWN_HEAD)
    return depths
