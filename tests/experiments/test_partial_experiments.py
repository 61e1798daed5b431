"""The partial-tree paper's counts, cells and claims. Synthetic trees stand in for the corpora."""

import inspect

import numpy as np
import pandas as pd
import pytest

from crossparse.datasets import Task
from crossparse.evaluation import statistics
from crossparse.experiments.partial import claims, learners, plan, projected, treebanks, variations
from crossparse.structures import Bitext, Sentence, Treebank
from tests.fixtures.fitted import bare, synthetic

HEADS = [[2, 0], [3, -1, 0], [2, 3, 4, 0, -1], [-1, 6, 6, 6, 6, -1, 6, -1, 6]]
TREES = Treebank(Sentence(["w"] * len(heads), heads=[-1, *heads]) for heads in HEADS)
UAS = {"floor": 30, "random heads": 35, "whole trees only": 41, "GNPPA": 48, "E-GNPPA": 50}
UAS |= {"graph parser": 53, "most arcs": 44, "stems": 40, "Penn + all three": 60}


def test_table_2_counts_what_a_count_on_paper_gives():
    assert treebanks.count_arcs(TREES) == {
        "sentences": 4, "words": 19, "unconnected": 5, "whole_trees": 1,
        "arcs": 11, "gnppa": 9, "e_gnppa": 11,
    }  # fmt: skip


@pytest.mark.parametrize(
    ("criterion", "best"), [("most arcs", 3), ("fewest unconnected", 0), ("most learnable", 3)]
)
def test_a_criterion_chooses_its_best_tree(criterion, best):
    assert list(treebanks.choose(TREES, criterion, 1)) == [TREES[best]]


def test_deletion_removes_its_share_of_heads_and_changes_no_other():
    gold = synthetic().target
    before, after = (
        np.concatenate([tree.heads[1:] for tree in trees])
        for trees in (gold, variations.delete_heads(gold, 0.4, 0))
    )
    assert (after == -1).mean() == pytest.approx(0.4, abs=0.03)
    assert ((after == before) | (after == -1)).all()


def test_mcnemar_ignores_the_words_on_which_the_systems_agree():
    first = np.array([True] * 5 + [False] + [True] * 50)
    second = np.array([False] * 5 + [True] + [True] * 50)
    assert claims.mcnemar(first, second) == pytest.approx(2 * (1 + 6) / 2**6)
    assert claims.mcnemar(first, first) == 1


@pytest.fixture
def small_corpora(monkeypatch):
    source, target, pairs = synthetic().source[:20], synthetic().target, synthetic()[100:160]
    bitext = Bitext(bare(pairs.source), bare(pairs.target))
    dev, test = Treebank(target[:20], "dev"), Treebank(target[20:30], "test")
    task = Task("small", "bg", source, source, source, bitext[:50], dev, test)
    monkeypatch.setattr(treebanks, "load_task", lambda *_: task)
    monkeypatch.setattr(treebanks, "load_bitext", lambda *_: bitext[50:])
    monkeypatch.setattr(variations, "load_treebank", lambda *_: Treebank(source, "dev"))
    treebanks.prepared.cache_clear()
    yield task
    treebanks.prepared.cache_clear()
    variations._gold_trees.cache_clear()


def test_the_headline_scores_the_test_set_in_each_way(small_corpora):
    rows = pd.DataFrame(projected.headline("bg", learners.EXTENDED, 0)).query("tags == 'gold'")
    words = {(row.length, row.punctuation): row.totals.sum() for row in rows.itertuples()}
    short = [tree for tree in small_corpora.test if len(tree) <= 10]
    assert words["all", True] == small_corpora.test.word_count > words["short", True]
    assert words["short", False] == sum(tag != "PUNCT" for tree in short for tag in tree.tags)
    assert treebanks.statistics("bg")[0]["from_tatoeba"] == 10


def test_variations_are_scored_on_development_data(small_corpora):
    rows = [
        *variations.selection("bg", "most arcs", 20, 0),
        *variations.stems("bg", "whole words", 0),
        *variations.guidelines("bg", "Penn + all three", 20, 0),
        *variations.ablation("bg", "no words", 20, 0),
        *variations.deletion(0.1, 20, 0),
    ]
    assert {row["test_set"] for row in rows} == {"dev"}


def invented_grid(cells, jobs):
    rows = []
    for cell in cells:
        inspect.signature(cell.measure).bind(**cell.settings)
        uas = UAS.get(cell.settings.get("system"), 40)
        if cell.experiment == "curve":
            uas = {100: 30, 1000: 45}.get(cell.settings["sentences"], 49)
        rows.append({
            "experiment": cell.experiment, "tags": "gold", "length": "all", "punctuation": True,
            "correct": np.full(4, uas), "totals": np.full(4, 100), "right": np.arange(100) < uas,
            "setting": None, "cpu_seconds": 1.0, **cell.settings,
        })  # fmt: skip
    return pd.DataFrame(rows)


def test_each_claim_compares_the_systems_that_it_names(monkeypatch):
    monkeypatch.setattr(plan, "run_grid", invented_grid)
    monkeypatch.setattr(statistics, "RESAMPLES", 2)  # All sentences are alike.
    tables = plan.run_partial(jobs=1)
    hindi = tables["claims"].query("language == 'Hindi'")
    assert dict(zip(hindi.claim, hindi.difference, strict=True)) == {
        "GNPPA beats random heads": 13,
        "E-GNPPA beats GNPPA": 2,
        "E-GNPPA beats floor": 20,
        "E-GNPPA beats whole trees only": 9,
        "E-GNPPA beats graph parser": -3,
        "100 to 1,000 trees gains more than the rest": 15 - 4,
        "Random choice beats the best criterion": -4,
        "The transformations help": 20,
        "Aligning on stems helps": 0,
    }
    assert set(tables["mcnemar"].query("rival == 'GNPPA'").p) == {2 / 2**2}
