"""The language model against the formulas, written out with dictionaries, and its ARPA files."""

import math
from collections import Counter
from functools import cache

import numpy as np
import pytest

from crossparse.learning.arpa import read_arpa, write_arpa
from crossparse.learning.kneser_ney import discounts, kneser_ney
from crossparse.learning.ngrams import NEVER, advance
from crossparse.runtime.errors import InputError


def zipf_text(sentences, seed):
    random = np.random.default_rng(seed)
    lengths = random.integers(0, 9, sentences)
    return [[f"w{rank % 150}" for rank in random.zipf(1.5, length)] for length in lengths]


TEXT, NEW_TEXT = zipf_text(600, 0), [*zipf_text(40, 1), ["w1", "unseen", "w2", "w1"]]


def textbook(sentences, order):
    """Return p(word, context) by Chen and Goodman's equations, sharing nothing with the package."""
    padded = [("<s>", *words, "</s>") for words in sentences]
    seen = Counter(
        s[i : i + n] for s in padded for n in range(1, order + 1) for i in range(len(s) - n + 1)
    )
    del seen["<s>",]
    before = Counter(ngram[1:] for ngram in seen)
    count = {g: c if len(g) == order or g[0] == "<s>" else before[g] for g, c in seen.items()}
    vocabulary = {word for s in padded for word in s[1:]} | {"<unk>"}

    @cache
    def discount(length, k):
        n = Counter(c for g, c in count.items() if len(g) == length)
        return k and k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]

    @cache
    def followers(context):
        return {w: count[(*context, w)] for w in vocabulary if (*context, w) in count}

    def p(word, context):
        lower = p(word, context[1:]) if context else 1 / len(vocabulary)
        if not (counts := followers(context)):
            return lower
        taken = {w: discount(len(context) + 1, min(c, 3)) for w, c in counts.items()}
        kept = counts.get(word, 0) - taken.get(word, 0)
        return (kept + sum(taken.values()) * lower) / sum(counts.values())

    return p


def contexts_and_words(sentences, order):
    for words in sentences:
        padded = ("<s>", *words, "</s>")
        for end in range(1, len(padded)):
            yield padded[max(0, end - order + 1) : end], padded[end]


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_the_model_agrees_with_the_textbook_formulas(order):
    model, p = kneser_ney(TEXT, order), textbook(TEXT, order)
    for words in NEW_TEXT + TEXT[:20]:
        steps = list(contexts_and_words([words], order))
        expected = [math.log(p(word, context)) for context, word in steps]
        assert [model.conditional(w, c) for c, w in steps] == pytest.approx(expected, abs=1e-5)
        assert model.log_probability(words) == pytest.approx(sum(expected), abs=1e-4)


@pytest.mark.parametrize("text", [TEXT, [["a"]], [[]], [["a", "<unk>"], ["a", "a"]]])
@pytest.mark.parametrize("order", [1, 3, 4, 6])
def test_the_probabilities_sum_to_one_in_seen_and_unseen_contexts(text, order):
    model = kneser_ney(text, order)
    for context in {c for c, _ in contexts_and_words(text[:8] + NEW_TEXT[-8:], order)}:
        total = sum(math.exp(model.conditional(word, context)) for word in model.words)
        assert total == pytest.approx(1, abs=1e-6)


def test_discounts_by_hand_and_for_a_tiny_text():
    counts = np.repeat([1, 2, 3, 4, 9], [8, 4, 2, 1, 5])  # So y = 8 / 16.
    assert discounts(counts).tolist() == [0, 0.5, 1.25, 2]
    assert discounts(np.array([1, 1, 2])).tolist() == [0, 0.5, 1, 1.5]


def test_histories_that_the_model_cannot_tell_apart_share_a_state():
    model = kneser_ney([["a", "b", "c"], ["d"]], 3)

    def state(text):
        current = model.start
        for word in model.encode(text.split()):
            current = advance(model.table, current, word)[1]
        return current

    assert state("d b") == state("c b") != state("a b") == state("d a b")
    assert advance(model.table, model.start, 10**6)[0] == NEVER


@pytest.mark.parametrize(
    ("sentences", "order", "cause"),
    [
        ([], 3, "no sentence"),
        (["a b"], 3, "list of words"),
        ([["a"], ["</s>"]], 3, "sentence 2 holds"),
        ([["a"]], 0, "order must be"),
        ([["a"]], 2.5, "order must be"),
    ],
)
def test_bad_training_input_is_refused(sentences, order, cause):
    with pytest.raises(InputError, match=cause):
        kneser_ney(sentences, order)


@pytest.mark.parametrize(("name", "order"), [("m.arpa", 1), ("m.arpa", 4), ("m.arpa.gz", 12)])
def test_a_model_survives_its_arpa_file(tmp_path, name, order):
    model = kneser_ney([*TEXT, ["书", "no\xa0break", "\\end\\"]], order)
    write_arpa(model, tmp_path / name)
    again = read_arpa(tmp_path / name)
    assert repr(again) == repr(model)
    for words in [*NEW_TEXT, ["书", "no\xa0break"]]:
        assert again.log_probability(words) == pytest.approx(model.log_probability(words), abs=1e-6)


def test_a_word_with_a_space_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="cannot hold the word 'New York'"):
        write_arpa(kneser_ney([["New York"]]), tmp_path / "m.arpa")


# Pruned: "a b" and "b a" are missing, though "a b a" is there. There is no <unk>.
PRUNED = """A comment.
\\data\\
ngram 1=4
ngram 2=1
ngram 3=1

\\1-grams:
-99 <s> -0.5
-1 </s>
-0.3\ta\t-0.25
-0.7 b -0.125

\\2-grams:
-0.1 <s> a -0.0625

\\3-grams:
-0.2 a b a

\\end\\
"""


def test_a_pruned_file_scores_as_worked_by_hand(tmp_path):
    (tmp_path / "m.arpa").write_text(PRUNED)
    model = read_arpa(tmp_path / "m.arpa")
    by_hand = -0.1 + (-0.0625 - 0.25 - 0.7) - 0.2 + (-0.25 - 1)
    assert model.log_probability(["a", "b", "a"]) / math.log(10) == pytest.approx(by_hand)
    assert model.conditional("unseen") / math.log(10) == pytest.approx(-99)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\\data\\", "", "not an ARPA file"),
        ("\\end\\", "", "cut short"),
        ("ngram 2=1", "ngram 2=2", "line 16: the header promises 2 2-grams, but there are 1"),
        ("ngram 2=1", "ngram 3=1", "line 4: expected ngram 2=N"),
        ("\\2-grams:", "\\3-grams:", r"line 13: expected \\2-grams:"),
        ("-1 </s>", "-1", "line 9: expected a log probability"),
        ("-1 </s>", "one </s>", "line 9: expected a log probability"),
        ("-1 </s>", "nan </s>", "line 9: expected a log probability"),
        ("-1 </s>", "0.5 </s>", "line 9: expected a log probability"),
        ("-1 </s>", "-1 </s> 0 0", "line 9: expected a log probability"),
        ("-1 </s>", "-1 b", "line 11: 'b' is listed twice"),
        ("a b a", "a c a", "line 17: 'c' is not among the 1-grams"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(tmp_path, old, new, cause):
    (tmp_path / "m.arpa").write_text(PRUNED.replace(old, new))
    with pytest.raises(InputError, match=f"m.arpa.*{cause}"):
        read_arpa(tmp_path / "m.arpa")
