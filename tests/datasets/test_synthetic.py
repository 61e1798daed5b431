from collections import Counter, defaultdict
from itertools import combinations

import pytest

from crossparse.datasets import synthetic_corpus, synthetic_task
from crossparse.runtime.errors import InputError

SIZE = 150


def literal(**dials):
    return synthetic_corpus(SIZE, **{"free_translation": 0} | dials)


def arcs(treebank):
    """Yield each sentence with a head, its dependent and their relation."""
    for sentence in treebank:
        for word, relation in enumerate(sentence.relations, 1):
            yield sentence, sentence.heads[word], word, relation


def share_of_crossing_links(bitext):
    crossing = [
        (a[0] - b[0]) * (a[1] - b[1]) < 0
        for pair in bitext
        for a, b in combinations(pair.links.tolist(), 2)
    ]
    return sum(crossing) / len(crossing)


def share_of_arcs_kept(bitext):
    """Of the target arcs between two linked words, how many does the source have too?"""
    kept = []
    for pair in bitext:
        origin = {t: s for s, t in pair.links.tolist()}
        for word, source_word in origin.items():
            source_head = origin.get(pair.target.heads[word], source_word)
            if source_head != source_word:
                kept.append(pair.source.heads[source_word] == source_head)
    return sum(kept) / len(kept)


def test_the_seed_decides_the_corpus_and_a_larger_one_starts_with_a_smaller():
    small, large = synthetic_corpus(5).bitext, synthetic_corpus(9).bitext
    assert (large.source[:5], large.target[:5]) == (small.source, small.target)
    assert synthetic_corpus(5, random_state=1).bitext.source != small.source


@pytest.mark.parametrize("dial", [0, 0.3, 0.7, 1])
def test_all_analyses_are_projective_trees_over_the_same_words(dial):
    corpus = synthetic_corpus(SIZE, word_order=dial, free_translation=dial, link_noise=dial)
    assert corpus.bitext.source[:20] == synthetic_corpus(20).bitext.source
    for side in ("source", "target"):
        trees = getattr(corpus.bitext, side), getattr(corpus.function_heads, side)
        for *both, tree in zip(*trees, getattr(corpus, f"{side}_constituents"), strict=True):
            for sentence in both:
                assert sentence.words == tree.words
                assert sentence.is_complete and sentence.is_projective
                assert sentence.relations[sentence.heads.tolist().index(0) - 1] == "root"
            # A phrase has one head: just one of its words depends on a word outside it.
            for _, first, last in tree.brackets():
                assert sum(not first <= h <= last for h in both[0].heads[first : last + 1]) == 1


def test_the_second_guideline_puts_function_words_above_content_words():
    corpus = literal()
    for side in ("source", "target"):
        first, second = getattr(corpus.bitext, side), getattr(corpus.function_heads, side)
        for one, other in zip(first, second, strict=True):
            for _, head, word, relation in arcs([one]):
                if relation in ("aux", "cop", "case", "mark"):
                    while head not in (0, word):
                        head = other.heads[head]
                    assert head == word


def test_word_order_runs_from_english_to_head_final():
    none, half, full = (literal(word_order=dial).bitext for dial in (0, 0.5, 1))
    assert 0 == share_of_crossing_links(none) < share_of_crossing_links(half)
    assert share_of_crossing_links(half) < share_of_crossing_links(full)
    for _, head, word, relation in arcs(full.target):
        if relation in ("obj", "obl", "nmod", "ccomp", "case"):
            assert (word > head) == (relation == "case")


def test_a_literal_translation_keeps_every_arc_and_follows_the_lexicon():
    corpus = literal()
    assert share_of_arcs_kept(corpus.bitext) == 1
    for pair in corpus.bitext:
        for s, t in pair.links:
            assert pair.target.words[t - 1] in corpus.lexicon[pair.source.words[s - 1]]


def test_free_translation_breaks_arcs():
    assert share_of_arcs_kept(literal(free_translation=1).bitext) < 0.9


def test_link_noise_spoils_that_share_of_links_and_no_sentence():
    clean, noisy = literal().bitext, literal(link_noise=0.3).bitext
    assert noisy.target == clean.target
    survivors = sum((a.matrix * b.matrix)[1:].sum() for a, b in zip(clean, noisy, strict=True))
    assert survivors / sum(map(len, clean.links)) == pytest.approx(0.7, abs=0.04)


def test_some_words_have_no_link_and_some_have_two():
    bitext = literal().bitext
    assert {n for pair in bitext for n in pair.matrix.sum(axis=1)} == {0, 1, 2}
    assert {n for pair in bitext for n in pair.matrix.sum(axis=0)} == {0, 1}


def test_words_do_not_settle_tags_and_tags_do_not_settle_attachment():
    tags, attachments = defaultdict(set), Counter()
    for sentence, head, word, relation in arcs(literal().bitext.source):
        tags[sentence.words[word - 1]].add(sentence.tags[word - 1])
        if relation == "case" and sentence.words[word - 1] == "with":
            attachments[sentence.relations[head - 1]] += 1
    assert sum(len(options) > 1 for options in tags.values()) >= 5
    assert min(attachments["obl"], attachments["nmod"]) >= 10


def test_a_task_has_a_bare_bitext_and_no_sentence_twice():
    task = synthetic_task(100)
    parts = [task.source_train, task.source_dev, task.source_test, task.dev, task.test]
    parts += [task.bitext.source, task.bitext.target]
    sentences = [sentence.words for part in parts for sentence in part]
    assert len(set(sentences)) == len(sentences) == 1500
    assert task.is_synthetic and task.bitext.links is None
    assert {tag for sentence in task.bitext.target for tag in sentence.tags} == {"_"}
    assert synthetic_task(0).test == task.test


@pytest.mark.parametrize("make", [synthetic_corpus, synthetic_task])
def test_a_bad_size_or_dial_is_refused(make):
    with pytest.raises(InputError, match="whole number from 0 up"):
        make(-1)
    with pytest.raises(InputError, match="word_order must be between 0 and 1"):
        make(1, word_order=1.5)
