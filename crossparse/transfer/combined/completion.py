"""Step 4: project arcs with their strengths, and let a first parser make whole trees of them."""

from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from crossparse.decoders.eisner import best_tree
from crossparse.models.aligner.guided import NEUTRAL, SoftLinks
from crossparse.models.graph.parser import GraphParser
from crossparse.runtime.shards import map_shards
from crossparse.runtime.threads import batches
from crossparse.structures.bitext import Bitext, SentencePair
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import Treebank

ODDS = 50.0  # A sure projected arc is this many times likelier than the first parser thinks.
SCALE = 0.01  # Turns the perceptron's scores into something like log probabilities.
_SHARD = 500


def arc_evidence(pair: SentencePair, links: SoftLinks) -> NDArray[np.float64]:
    """Return evidence[h, d]: over all source arcs, the product of the links at their two ends.

    >>> source = Sentence(["red", "wine"], heads=[-1, 2, 0])
    >>> pair = SentencePair(source, Sentence(["vino", "tinto"]))
    >>> arc_evidence(pair, np.array([[1, 2, 0.5, 0.9], [2, 1, 1.0, 1.0]]))
    array([[0. , 1. , 0. ],
           [0. , 0. , 0.5],
           [0. , 0. , 0. ]])
    """
    matrix = np.zeros((len(pair.source) + 1, len(pair.target) + 1))
    sources, targets = links[:, :2].astype(int).T
    matrix[0, 0], matrix[sources, targets] = 1, links[:, NEUTRAL]
    evidence = np.zeros((len(pair.target) + 1,) * 2)
    np.add.at(evidence.T, targets, matrix[pair.source.heads[sources]] * links[:, [NEUTRAL]])
    np.fill_diagonal(evidence, 0)
    return evidence


def completed_trees(bitext: Bitext, links: list[SoftLinks], parser: GraphParser) -> Treebank:
    """Return the tagged target side with whole trees. Only projected arcs have relations."""
    shards = batches(zip(bitext, links, strict=True), _SHARD)
    trees = map_shards(partial(_complete_shard, parser), shards)
    return bitext.target.replace(chain.from_iterable(trees))


def _complete_shard(
    parser: GraphParser, shard: list[tuple[SentencePair, SoftLinks]]
) -> list[Sentence]:
    return [_complete(parser, pair, links) for pair, links in shard]


def _complete(parser: GraphParser, pair: SentencePair, links: SoftLinks) -> Sentence:
    (arcs,) = parser.part_scores(pair.target)
    scores = SCALE * arcs + np.log1p(ODDS * arc_evidence(pair, links))
    heads = best_tree(scores.astype(np.float32))
    assert pair.links is not None
    linked = {(0, 0), *map(tuple, pair.links.tolist())}
    relations = [UNKNOWN] * len(pair.target)
    for source, target in pair.links.tolist():
        if (pair.source.heads[source], heads[target]) in linked:
            relations[target - 1] = pair.source.relations[source - 1]
    return pair.target.replace(heads=heads, relations=relations)
