"""The combined method from end to end, with one setting for all languages."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from crossparse.models.aligner.guided import GUIDED, NEUTRAL, SoftLinks
from crossparse.models.graph.parser import MAX_WORDS_SECOND_ORDER, GraphParser
from crossparse.models.labeller import Labeller
from crossparse.models.tagger import Tagger
from crossparse.runtime.errors import InputError
from crossparse.structures.bitext import Bitext
from crossparse.structures.lexicon import Lexicon
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import Treebank
from crossparse.transfer.combined.completion import completed_trees
from crossparse.transfer.combined.imitation import Imitator, rearranged
from crossparse.transfer.combined.links import soft_links, sure_links, without_stray_determiners
from crossparse.transfer.combined.parser import CombinedParser
from crossparse.transfer.combined.votes import tag_votes, voted_tagger
from crossparse.transfer.shared_steps import parsed_source, source_parser

# However large the bitext, the learners see no more than this.
TAGGER_WORDS = 700_000
PARSER_WORDS = 120_000
IMITATED_WORDS = 45_000
_LONG = 50  # words. A longer sentence is slow to learn from, and comes last.
_EPOCHS = 2


class Recipe(NamedTuple):
    """The method's ingredients. The ablation leaves out one at a time."""

    tag_prior: bool = True
    tree_prior: bool = True
    neutral_arcs: bool = True
    determiner_check: bool = True
    dictionary: bool = True
    reordering: bool = True
    translation: bool = True
    projection: bool = True
    densest: bool = True
    order: str = "o2"


class Lessons(NamedTuple):
    """What the last parser learns from, and the bitext with source trees, sure links and tags."""

    bitext: Bitext
    tagger: Tagger
    imitated: Treebank
    completed: Treebank


def prepare_lessons(
    treebank: Treebank,
    bitext: Bitext,
    recipe: Recipe,
    *,
    tagger: Tagger | None = None,
    lexicon: Lexicon | None = None,
    annotated: Treebank | None = None,
) -> Lessons:
    """Align, tag, imitate and project. Nothing here depends on a seed."""
    bitext = bitext.replace(source=parsed_source(treebank, bitext.source))
    links = _links(bitext, lexicon, recipe)
    bitext = bitext.replace(links=map(sure_links, links))
    if not any(len(rows) for rows in links):
        raise InputError("no word could be linked: more sentence pairs are needed", bitext.name)
    ranking = _ranking(bitext, recipe.densest)

    sample, sample_links = _best(bitext, links, ranking, TAGGER_WORDS)
    given: set[str] = set()
    if tagger is None:
        given = {tag for tree in annotated or () for tag in tree.tags} - {UNKNOWN}
        tags = sorted({tag for tree in sample.source for tag in tree.tags} | given)
        votes = tag_votes(sample, sample_links, tags, recipe.dictionary)
        tagger = voted_tagger(sample.target, votes, tags, annotated)
    bitext = bitext.replace(target=tagger.predict(bitext.target))
    imitated = bitext.target.replace(_imitate(treebank, Imitator(sample), recipe))
    if not recipe.projection:
        return Lessons(bitext, tagger, imitated, imitated[:0])

    unlabelled = imitated.replace(tree.replace(relations=None) for tree in imitated)
    first = GraphParser(epochs=_EPOCHS).fit(unlabelled, tagger=tagger)
    completed = completed_trees(*_best(bitext, links, ranking, PARSER_WORDS), first)
    if annotated and given:
        # Votes fall on single words. Annotated sentences can also teach which tag follows which.
        tagger = Tagger(epochs=3).fit(completed + [*annotated] * 4)
    return Lessons(bitext, tagger, imitated, completed)


def combined_parser(
    lessons: Lessons, order: str, annotated: Treebank | None = None, random_state: int = 0
) -> CombinedParser:
    """Train on both kinds of trees, and last on the `annotated` ones."""
    trees = lessons.completed + lessons.imitated
    trees = trees.replace(_universal(tree) for tree in trees if len(tree) <= MAX_WORDS_SECOND_ORDER)
    parser = CombinedParser(order, epochs=_EPOCHS, random_state=random_state)
    parser.fit(trees, tagger=lessons.tagger)
    return _refined(parser, trees, annotated) if annotated else parser


def _refined(parser: CombinedParser, trees: Treebank, annotated: Treebank) -> CombinedParser:
    """Let a parser that learned from `trees` learn from annotated ones too."""
    annotated = parser.tagger_.predict(annotated, retag=False)
    labelled = sum(name != UNKNOWN for tree in annotated for name in tree.relations)
    if labelled:
        # The more relations are annotated, the fewer projected ones may contradict them.
        lessons = trees.sample(400_000 // (labelled + 100)) + [*annotated] * 3
        parser.labeller_ = Labeller(random_state=parser.random_state).fit(lessons)
    return parser.refine(annotated)


def _links(bitext: Bitext, lexicon: Lexicon | None, recipe: Recipe) -> list[SoftLinks]:
    links = soft_links(bitext, lexicon, tags=recipe.tag_prior, trees=recipe.tree_prior)
    if recipe.determiner_check and bitext.links is None:
        links = without_stray_determiners(bitext, links)
    if not recipe.neutral_arcs:
        for rows in links:
            rows[:, NEUTRAL] = rows[:, GUIDED]
    return links


def _ranking(bitext: Bitext, densest: bool) -> np.ndarray:
    """Sort the pairs by their share of linked words. Five words more hold the shortest back."""
    if not densest:
        return np.random.default_rng(0).permutation(len(bitext))
    lengths = np.array([max(len(pair.source), len(pair.target)) for pair in bitext])
    density = np.array([len(links) for links in bitext.links or ()]) / (lengths + 5)
    return np.lexsort((-density, lengths > _LONG))


def _best(
    bitext: Bitext, links: list[SoftLinks], ranking: np.ndarray, words: int
) -> tuple[Bitext, list[SoftLinks]]:
    lengths = np.array([len(sentence) for sentence in bitext.target])
    chosen = sorted(ranking[np.cumsum(lengths[ranking]) <= words].tolist())
    return bitext.select(chosen), [links[index] for index in chosen]


def _imitate(treebank: Treebank, imitator: Imitator, recipe: Recipe) -> Iterable[Sentence]:
    random, words = np.random.default_rng(0), 0
    # Fragments and very long sentences come last.
    shuffled = [treebank[index] for index in random.permutation(len(treebank)).tolist()]
    shuffled = sorted(filter(len, shuffled), key=lambda tree: not 8 <= len(tree) <= 40)
    parser = cache(lambda: source_parser(treebank))
    for given in shuffled:
        if words >= IMITATED_WORDS:
            return
        # The source's own parser stands in where its treebank has gaps.
        is_whole = given.is_complete and UNKNOWN not in given.tags
        tree = given if is_whole else parser().predict([given])[0]
        order = imitator.reorder(tree, random) if recipe.reordering else range(1, len(tree) + 1)
        if recipe.translation:
            tree = imitator.translate(tree, random)
        words += len(order)
        yield rearranged(tree, order)


def _universal(tree: Sentence) -> Sentence:
    """Drop the relations' subtypes, which belong to the source language."""
    return tree.replace(relations=[name.partition(":")[0] for name in tree.relations])
