"""Looks a sentence's words and phrases up in a lexicon, and measures how many it covers."""

from collections.abc import Iterable

import pandas as pd

from crossparse.structures.lexicon import Lexicon
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import as_treebank

Span = tuple[int, int]  # As in a slice of `words`.

LONGEST_PHRASE = 4
_NOT_WORDS = ("PROPN", "NUM", "PUNCT")


def find_entries(sentence: Sentence, lexicon: Lexicon) -> dict[Span, tuple[str, ...]]:
    """Return the spans that the lexicon knows, each with its headwords: forms, then lemmas.

    >>> lexicon = Lexicon([("give up", "rendirse"), ("give", "dar"), ("gave", "dio")])
    >>> find_entries(Sentence(["Gave", "up"], lemmas=["give", "up"]), lexicon)
    {(0, 1): ('gave', 'give'), (0, 2): ('give up',)}
    """
    forms = [word.lower() for word in sentence.words]
    lemmas = [
        form if lemma == UNKNOWN else lemma.lower()
        for form, lemma in zip(forms, sentence.lemmas, strict=True)
    ]
    entries: dict[Span, tuple[str, ...]] = {}
    for spelling in (sentence.words, forms, lemmas):
        for start in range(len(spelling)):
            for end in range(start + 1, min(start + LONGEST_PHRASE, len(spelling)) + 1):
                headword = " ".join(spelling[start:end])
                if headword in lexicon and headword not in entries.get((start, end), ()):
                    entries[start, end] = (*entries.get((start, end), ()), headword)
    return entries


def lexicon_coverage(treebank: Iterable[Sentence], lexicon: Lexicon) -> pd.DataFrame:
    """Return the per cent of a treebank's tokens that a lexicon covers.

    A token is found by its form, else by its lemma, else within a phrase. The row "words" leaves
    out names, numbers and punctuation, which mostly pass through.
    """
    rows = []
    for sentence in as_treebank(treebank):
        entries = find_entries(sentence, lexicon)
        inside = {place for start, end in entries for place in range(start, end)}
        for place, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True)):
            form = word in lexicon or word.lower() in lexicon
            alone, covered = (place, place + 1) in entries, place in inside
            rows.append((tag, form, alone and not form, covered and not alone, covered))
    tokens = pd.DataFrame(rows, columns=["tag", "form", "lemma", "phrase", "covered"])
    groups = {"words": tokens[~tokens.tag.isin(_NOT_WORDS)], "all tokens": tokens}
    return pd.DataFrame(
        {"counted": name, "tokens": len(group)} | dict(100 * group.drop(columns="tag").mean())
        for name, group in groups.items()
    )
