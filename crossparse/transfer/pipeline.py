"""One call from a bitext to a parser, by any of the book's methods."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from crossparse.methods.partial.parser import PartialParser
from crossparse.methods.word_pairs.instances import project_word_pairs
from crossparse.methods.word_pairs.parser import WordPairParser
from crossparse.models.graph.parser import GraphParser
from crossparse.models.parser import Parser, check_length
from crossparse.models.projection import project_trees
from crossparse.models.tagger import Tagger
from crossparse.runtime.errors import InputError
from crossparse.structures.bitext import Bitext
from crossparse.structures.lexicon import Lexicon
from crossparse.structures.sentence import Sentence
from crossparse.structures.treebank import Treebank, as_treebank
from crossparse.transfer.annotation import AnnotatedBitext, annotate_bitext
from crossparse.transfer.combined.recipe import Recipe, combined_parser, prepare_lessons
from crossparse.transfer.screening import usable_pairs


def _delexicalized(treebank: Treebank, annotated: AnnotatedBitext, seed: int) -> Parser:
    # The source's own tagger fills any gaps in its treebank. Only then is it swapped.
    parser = GraphParser(lexicalized=False, random_state=seed).fit(treebank)
    parser.tagger_, parser.language_ = annotated.tagger, annotated.bitext.target.language
    return parser


def _word_pairs(treebank: Treebank, annotated: AnnotatedBitext, seed: int) -> Parser:
    pairs = project_word_pairs(annotated.bitext, annotated.matrices)
    return WordPairParser(random_state=seed).fit(pairs, tagger=annotated.tagger)


def _partial_trees(
    treebank: Treebank, annotated: AnnotatedBitext, seed: int, *, extended: bool
) -> Parser:
    parser = PartialParser(extended=extended, random_state=seed)
    return parser.fit(project_trees(annotated.bitext), tagger=annotated.tagger)


PAPER_METHODS: dict[str, Callable[[Treebank, AnnotatedBitext, int], Parser]] = {
    "delexicalized": _delexicalized,
    "word-pairs": _word_pairs,
    "gnppa": partial(_partial_trees, extended=False),
    "e-gnppa": partial(_partial_trees, extended=True),
}
DEFAULT_METHOD = "combined"
METHODS = (DEFAULT_METHOD, *PAPER_METHODS)


class Transfer(NamedTuple):
    """A parser, and what it came from."""

    parser: Parser
    bitext: Bitext  # the usable pairs, with source trees, target tags and links


def transfer_parser(
    treebank: Treebank,
    bitext: Bitext,
    method: str = DEFAULT_METHOD,
    *,
    tagger: Tagger | None = None,
    lexicon: Lexicon | None = None,
    target_treebank: Iterable[Sentence] | None = None,
    random_state: int = 0,
) -> Parser:
    """Return a parser, with its tagger, for the language of the bitext's target side.

    `treebank` is in the language of the source side. "combined" learns from projected trees and
    from the treebank rewritten in the target's words and order. "word-pairs" learns from projected
    word pairs, and "gnppa" and "e-gnppa" from projected partial trees. "delexicalized" is the
    source's parser without words, and projects only the tags. A later release may change the
    default.

    Only "combined" takes a `lexicon` from source to target words, as evidence for the aligner, and
    a `target_treebank` of full or partial trees, from which the parser learns last.

    Pairs with an empty side, a side of over 400 words, or one side over 9 times as long as the
    other are skipped, and a warning counts them.
    """
    return run_transfer(
        treebank,
        bitext,
        method,
        tagger=tagger,
        lexicon=lexicon,
        target_treebank=target_treebank,
        random_state=random_state,
    ).parser


def run_transfer(
    treebank: Treebank,
    bitext: Bitext,
    method: str = DEFAULT_METHOD,
    *,
    tagger: Tagger | None = None,
    lexicon: Lexicon | None = None,
    target_treebank: Iterable[Sentence] | None = None,
    random_state: int = 0,
) -> Transfer:
    """Do as `transfer_parser` does, and keep what a report needs."""
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method in PAPER_METHODS and (lexicon is not None or target_treebank is not None):
        raise InputError(f"only the combined method takes a lexicon or target trees, not {method}")
    if lexicon is not None and bitext.links is not None:
        raise InputError("a lexicon guides the aligner, so it cannot be used with given links")
    known = None if target_treebank is None else _checked_trees(target_treebank)
    usable = bitext.select(usable_pairs(bitext))
    if not len(usable):
        raise InputError("there is no sentence pair to learn from", bitext.name)
    if method in PAPER_METHODS:
        annotated = annotate_bitext(treebank, usable, tagger=tagger, random_state=random_state)
        parser = PAPER_METHODS[method](treebank, annotated, random_state)
        return Transfer(parser, annotated.bitext)
    recipe = Recipe()
    lessons = prepare_lessons(
        treebank, usable, recipe, tagger=tagger, lexicon=lexicon, annotated=known
    )
    return Transfer(combined_parser(lessons, recipe.order, known, random_state), lessons.bitext)


def _checked_trees(sentences: Iterable[Sentence]) -> Treebank:
    trees = as_treebank(sentences)
    for tree in trees:
        check_length(tree)
    if not any((tree.heads >= 0).any() for tree in trees):
        raise InputError("there is no word with a head to learn from", trees.name)
    return trees.replace(filter(len, trees))
