"""What all dependency parsers share: tag the words, find the heads, label the arcs."""

from collections.abc import Iterable, Iterator

from sklearn.utils.validation import check_is_fitted

from crossparse.evaluation.attachment import attachment_scores
from crossparse.learning.slots import Slots, fill_slots
from crossparse.learning.templates import without_words
from crossparse.models.base import Model
from crossparse.models.labeller import LABELLER_TEMPLATES, Labeller
from crossparse.models.tagger import Tagger
from crossparse.runtime.errors import InputError, warn
from crossparse.runtime.progress import progress
from crossparse.runtime.threads import batches, map_threads
from crossparse.structures.heads import Heads
from crossparse.structures.sentence import UNKNOWN, Sentence
from crossparse.structures.treebank import Treebank, as_treebank

MAX_WORDS = 1000


def check_length(sentence: Sentence, limit: int = MAX_WORDS) -> None:
    """Refuse a sentence that is too long to parse."""
    if len(sentence) > limit:
        cause = f"the sentence has {len(sentence):,} words, and this parser takes at most {limit:,}"
        raise InputError(f"{cause}: split it", *sentence.origin)


class Parser(Model):
    """The base of every dependency parser. A fitted one has `tagger_`, `labeller_`, `language_`."""

    random_state: int

    def predict(self, sentences: Iterable[Sentence], *, retag: bool = False) -> Treebank:
        """Return the sentences with heads and relations. Their own tags stay, unless `retag`."""
        sentences = as_treebank(sentences)
        return sentences.replace(
            progress(self.stream(sentences, retag=retag), "Parsing", len(sentences))
        )

    def stream(self, sentences: Iterable[Sentence], *, retag: bool = False) -> Iterator[Sentence]:
        """Like `predict`, but yield the sentences as they come, so that memory stays flat."""
        check_is_fitted(self)

        def parse(batch: list[Sentence]) -> list[Sentence]:
            return [self._parse(sentence) for sentence in self.tagger_.predict(batch, retag=retag)]

        for parsed in map_threads(parse, batches(sentences, 256)):
            yield from parsed

    def score(self, treebank: Iterable[Sentence], *, retag: bool = False) -> float:
        """Return the unlabelled attachment score, in per cent, with punctuation."""
        gold = as_treebank(treebank)
        return attachment_scores(gold, self.predict(gold, retag=retag))["uas"]

    def _parse(self, sentence: Sentence) -> Sentence:
        if not len(sentence):
            return sentence
        self._check_length(sentence)
        slots = fill_slots(sentence)
        heads = self._heads(sentence, slots)
        return sentence.replace(heads=heads, relations=self.labeller_.label(slots, heads))

    def _heads(self, sentence: Sentence, slots: Slots) -> Heads:
        raise NotImplementedError

    def _word_limit(self) -> int:
        return MAX_WORDS

    def _check_length(self, sentence: Sentence) -> None:
        check_length(sentence, self._word_limit())

    def _checked(self, sentences: Iterable[Sentence]) -> Treebank:
        """Refuse a sentence that is too long now, before it costs time or memory."""
        treebank = as_treebank(sentences)
        for sentence in treebank:
            self._check_length(sentence)
        return treebank

    def _fit_tagger_and_labeller(
        self, treebank: Treebank, tagger: Tagger | None, lexicalized: bool = True
    ) -> Treebank:
        """Fit the parts around the parser proper, and return the treebank with all its tags."""
        treebank = self._fit_tagger(treebank, tagger)
        table = LABELLER_TEMPLATES if lexicalized else without_words(LABELLER_TEMPLATES)
        self.labeller_ = Labeller(templates=table, random_state=self.random_state).fit(treebank)
        return treebank

    def _fit_tagger(self, treebank: Treebank, tagger: Tagger | None) -> Treebank:
        """Set `language_` and `tagger_`, and return the treebank with all its tags."""
        treebank = self._checked(treebank)
        self.language_ = treebank.language
        if tagger is None and all(set(sentence.tags) <= {UNKNOWN} for sentence in treebank):
            warn("no word has a tag, so the parser will tag every word X", treebank.name)
            treebank = treebank.replace(s.replace(tags=["X"] * len(s)) for s in treebank)
        self.tagger_ = tagger or Tagger(random_state=self.random_state).fit(treebank)
        return self.tagger_.predict(treebank, retag=False)
