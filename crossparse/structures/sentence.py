"""One sentence, with whatever is known of its tags and its dependency tree."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crossparse.runtime.errors import InputError
from crossparse.structures.heads import UNKNOWN_HEAD, Heads, crossing_arcs, find_fault

UNKNOWN = "_"


class Sentence:
    """One sentence: its words, with whatever is known of their tags, heads and relations.

    Treat it as fixed: `replace` makes a new one.

    `heads` is an array, so it has a place for the root: `heads[d]` is the head of word d, counted
    from 1, `heads[0]` is -1, and -1 elsewhere means unknown. The other columns are tuples with one
    string a word, so word d is `words[d - 1]`, and "_" means unknown.

    The keyword arguments hold the rest of CoNLL-U, so that a file can be written back as it was.
    `other_rows` has the lines of multiword tokens and empty nodes, each with the number of words
    before it. `origin` is the file and line, for error messages.

    >>> sentence = Sentence(["Birds", "sing"], ["NOUN", "VERB"], [-1, 2, 0], ["nsubj", "root"])
    >>> print(sentence)
    sing VERB root
    └─ Birds NOUN nsubj
    """

    __slots__ = (
        "words", "tags", "heads", "relations", "lemmas", "xtags", "features", "enhanced", "misc",
        "comments", "other_rows", "origin",
    )  # fmt: skip

    def __init__(
        self,
        words: Sequence[str],
        tags: Sequence[str] | None = None,
        heads: ArrayLike | None = None,
        relations: Sequence[str] | None = None,
        *,
        lemmas: Sequence[str] | None = None,
        xtags: Sequence[str] | None = None,
        features: Sequence[str] | None = None,
        enhanced: Sequence[str] | None = None,
        misc: Sequence[str] | None = None,
        comments: Sequence[str] = (),
        other_rows: Sequence[tuple[int, str]] = (),
        origin: tuple[str, int] | tuple[None, None] = (None, None),
    ) -> None:
        if isinstance(words, str):
            raise InputError("a Sentence takes a list of words: use tokenize() to split a string")
        self.words = tuple(words)
        self.origin = origin
        unknown = (UNKNOWN,) * len(self.words)
        self.tags = unknown if tags is None else self._column(tags, "tags")
        self.relations = unknown if relations is None else self._column(relations, "relations")
        self.lemmas = unknown if lemmas is None else self._column(lemmas, "lemmas")
        self.xtags = unknown if xtags is None else self._column(xtags, "xtags")
        self.features = unknown if features is None else self._column(features, "features")
        self.enhanced = unknown if enhanced is None else self._column(enhanced, "enhanced")
        self.misc = unknown if misc is None else self._column(misc, "misc")
        self.heads = self._checked_heads(heads)
        self.comments = tuple(comments)
        self.other_rows = tuple(other_rows)

    def replace(self, **changes: Any) -> "Sentence":
        """Return a copy with some columns changed. None makes a column unknown."""
        return Sentence(**{name: getattr(self, name) for name in self.__slots__} | changes)

    @property
    def is_complete(self) -> bool:
        """Whether every word has a head."""
        return UNKNOWN_HEAD not in self.heads[1:]

    @property
    def is_projective(self) -> bool:
        """Whether no two known arcs cross."""
        return not crossing_arcs(self.heads).any()

    @property
    def glosses(self) -> tuple[str, ...]:
        """Each word's `Gloss` from the last column of CoNLL-U, or an empty string."""
        return tuple(f"|{entry}".partition("|Gloss=")[2].partition("|")[0] for entry in self.misc)

    def _column(self, values: Sequence[str], name: str) -> tuple[str, ...]:
        if len(values) != len(self.words):
            raise InputError(f"{len(values)} {name} for {len(self.words)} words", *self.origin)
        return tuple(values)

    def _checked_heads(self, given: ArrayLike | None) -> Heads:
        size = len(self.words) + 1
        if given is None:
            heads = np.full(size, UNKNOWN_HEAD, np.int32)
        else:
            heads = np.array(given, np.int32)
            if heads.shape != (size,) or heads[0] != UNKNOWN_HEAD:
                cause = f"heads needs {size} entries: -1 for the root, then one for each word"
                raise InputError(cause, *self.origin)
            if fault := find_fault(heads.tolist()):
                raise InputError(fault[1], *self.origin)
        heads.setflags(write=False)
        return heads

    def _content(self) -> tuple[object, ...]:
        names = (name for name in self.__slots__ if name not in ("heads", "origin"))
        return (self.heads.tobytes(), *(getattr(self, name) for name in names))

    def __len__(self) -> int:
        return len(self.words)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sentence) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self.words)

    def __repr__(self) -> str:
        return f"<Sentence: {' '.join(self.words)}>"

    def __str__(self) -> str:
        """Draw the tree in text, with each word under its head."""
        lines, glosses = [], self.glosses
        waiting = [(word, "", "") for word in np.flatnonzero(self.heads <= 0)[:0:-1]]
        while waiting:
            word, branch, indent = waiting.pop()
            gloss = f"'{glosses[word - 1]}'" if glosses[word - 1] else UNKNOWN
            notes = (gloss, self.tags[word - 1], self.relations[word - 1])
            known = [note for note in notes if note != UNKNOWN]
            lines.append(branch + " ".join([self.words[word - 1], *known]))
            for rank, dependent in enumerate(np.flatnonzero(self.heads == word)[::-1]):
                fork, stem = ("├─ ", "│  ") if rank else ("└─ ", "   ")
                waiting.append((dependent, indent + fork, indent + stem))
        return "\n".join(lines)
