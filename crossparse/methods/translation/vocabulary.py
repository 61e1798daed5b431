"""The numbers by which the rule table and the decoder know the target's words."""

from collections.abc import Iterable, Sequence

import numpy as np

from crossparse.methods.translation.nodes import Integers
from crossparse.methods.translation.rule_table import RESERVED_WORDS

Words = tuple[str, ...]


class Vocabulary:
    """Numbers for target words, which grow with the words that are copied or in references."""

    def __init__(self, words: Sequence[str]) -> None:
        self.words = list(words)
        # A word that is spelt like a reserved one gets a number of its own.
        reserved = len(RESERVED_WORDS)
        self._ids = {word: index for index, word in enumerate(words[reserved:], reserved)}

    def encode(self, words: Iterable[str]) -> Integers:
        """Return the words' numbers. A new word gets the next one."""
        ids = []
        for word in words:
            ids.append(self._ids.setdefault(word, len(self.words)))
            if ids[-1] == len(self.words):
                self.words.append(word)
        return np.array(ids, np.int64)

    def decode(self, ids: Integers) -> Words:
        """Return the words that have these numbers."""
        return tuple(self.words[index] for index in ids.tolist())
