"""Predicted tags for the training trees, so that the parser learns how far to trust a tagger."""

from collections.abc import Iterable

from crossparse.models.tagger import Tagger
from crossparse.runtime.errors import InputError
from crossparse.runtime.progress import progress
from crossparse.structures.sentence import Sentence
from crossparse.structures.treebank import Treebank, as_treebank


def cross_validated_tags(
    treebank: Iterable[Sentence], folds: int = 10, random_state: int = 0
) -> Treebank:
    """Retag each of `folds` stretches of a treebank with a tagger trained on the others.

    The tags then have the kind of errors that a tagger will make on new text. Stretches keep a
    document's sentences together, so its rare words are new to its tagger too.
    """
    treebank = as_treebank(treebank)
    if not 2 <= folds <= len(treebank):
        cause = f"cannot cut {len(treebank):,} sentences into {folds} folds"
        raise InputError(f"{cause}: give from 2 folds up to one for each sentence", treebank.name)
    tagged: list[Sentence] = []
    for fold in progress(range(folds), "Tagging folds"):
        start, end = (edge * len(treebank) // folds for edge in (fold, fold + 1))
        tagger = Tagger(random_state=random_state).fit(treebank[:start] + treebank[end:])
        tagged += tagger.predict(treebank[start:end])
    return treebank.replace(tagged)
