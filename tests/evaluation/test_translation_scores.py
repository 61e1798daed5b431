"""Translation scores against sacrebleu's own, and the paired test on cases with a known answer."""

import numpy as np
import pytest
from sacrebleu.metrics import BLEU, CHRF

from crossparse.evaluation.translation import (
    compare_runs,
    score_interval,
    sentence_counts,
    translation_scores,
)
from crossparse.runtime.errors import InputError

RANDOM = np.random.default_rng(0)
WORDS = RANDOM.choice(["The", "cat", "ate", "a", "red", "fish", "today"], (40, 9))
REFERENCES = [" ".join(row) for row in WORDS]


def spoiled(share, seed):
    wrong = np.random.default_rng(seed).random(WORDS.shape) < share
    return [" ".join(row).lower() for row in np.where(wrong, "dog", WORDS)]


def counts(share, seed, metric="bleu"):
    return sentence_counts(spoiled(share, seed), REFERENCES, metric)


@pytest.mark.parametrize(("name", "metric"), [("bleu", BLEU), ("chrf", CHRF)])
def test_a_mean_over_runs_is_the_mean_of_sacrebleus_scores(name, metric):
    scorer = metric(lowercase=True)
    expected = [scorer.corpus_score(spoiled(0.2, seed), [REFERENCES]).score for seed in (0, 1)]
    mean, low, high = score_interval([counts(0.2, seed, name) for seed in (0, 1)], name)
    assert low < mean == pytest.approx(np.mean(expected))
    assert high > mean
    scores = translation_scores(spoiled(0.2, 0), REFERENCES)
    assert (scores[name], scores[f"{name}_signature"]) == (expected[0], str(scorer.get_signature()))


def test_the_paired_test_tells_a_better_system_from_an_equal_one():
    good, bad = [counts(0.1, 0), counts(0.1, 1)], [counts(0.4, 2)]
    clear = compare_runs(good, bad, "bleu")
    expected = score_interval(good, "bleu")[0] - score_interval(bad, "bleu")[0]
    assert 0 < clear.low < clear.difference == pytest.approx(expected)
    assert clear.p < 0.001
    equal = compare_runs(good[:1], good[1:], "bleu")
    assert equal.low < 0 < equal.high
    assert equal.p > 0.05
    assert compare_runs(bad, bad, "bleu") == (0, 0, 0, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((["a"], ["a", "b"], "bleu"), "1 translations and 2 references"),
        (([], [], "bleu"), "one or more"),
        (([["a"]], ["a"], "bleu"), "lists of strings"),
        (("a", "a", "bleu"), "lists of strings"),
        ((["a"], ["a"], "ter"), "choose from bleu, chrf"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        sentence_counts(*arguments)
