"""The constituent paper's cells and claims. Synthetic trees stand in for the corpora."""

import numpy as np
import pandas as pd
import pytest

from crossparse.datasets import synthetic_corpus
from crossparse.evaluation.brackets import f1
from crossparse.experiments.constituents import (
    claims,
    plan,
    projected,
    projected_parsers,
    variations,
)
from crossparse.experiments.constituents.projected import INITIAL, LEFT, OPTIMIZED, RIGHT


@pytest.fixture
def laboratory(monkeypatch):
    corpus = synthetic_corpus(180)
    bitext, gold = corpus.bitext[:150].replace(links=None), corpus.target_constituents[150:]
    for module in (projected, variations):
        monkeypatch.setattr(module, "training_bitext", lambda language, size=None: bitext)
        monkeypatch.setattr(module, "load_constituents", lambda corpus_id, split: gold)
    for module in (projected_parsers, variations):
        monkeypatch.setattr(module, "parsed_english", lambda _: corpus.source_constituents[:150])


def unlabelled(rows):
    (row,) = (row for row in rows if row["measure"] == "unlabelled")
    return row


def test_a_stricter_threshold_keeps_fewer_trees_and_projection_beats_the_baselines(laboratory):
    loose, strict = (unlabelled(projected.projected("es", INITIAL, c, 0)) for c in (0.0, 0.5))
    assert 0 < strict["trees"] < loose["trees"] == loose["pairs"] == 150
    for system in (LEFT, RIGHT):
        assert f1(loose["counts"]) > f1(unlabelled(projected.reference("es", system, 0))["counts"])


def test_the_optimised_treebank_is_the_same_from_the_cache(laboratory):
    bitext = projected.training_bitext("es")
    kept = projected_parsers.confident(projected_parsers.projected_treebank(bitext), 0.1)
    expected, likelihoods = projected_parsers.optimize_projections(kept)
    for _ in range(2):
        trees, curve = projected_parsers.optimized_treebank(bitext)
        assert [tree.brackets for tree in trees] == [tree.brackets for tree in expected]
        assert curve == likelihoods


def test_every_variation_of_the_ablation_changes_the_trees(laboratory, monkeypatch):
    treebanks = set()

    def record(trees, **settings):
        treebanks.add(tuple(trees))
        return projected_parsers.LatentParser(splits=0).fit(trees)

    monkeypatch.setattr(variations, "constituent_parser", record)
    for system in variations.VARIATIONS:
        variations.ablation("es", system, 100, 0)
    assert len(treebanks) == len(variations.VARIATIONS)


def test_the_claims_follow_from_the_counts_of_the_planned_cells(monkeypatch):
    def matched(settings):
        if settings.get("threshold") == claims.STRICTEST:
            return 5
        return {LEFT: 1, RIGHT: 4, INITIAL: 4, OPTIMIZED: 3}.get(settings.get("system"), 2)

    runs = pd.DataFrame(
        {"experiment": cell.experiment, "measure": measure, **cell.settings}
        | {"counts": np.array([[matched(cell.settings), 10, 10]] * 3), "cpu_seconds": 1.0}
        for cell in plan._cells()
        for measure in projected.MEASURES
    )
    monkeypatch.setattr("crossparse.evaluation.brackets.RESAMPLES", 20)
    found = claims.claims(runs).query("language == 'Chinese'").set_index("claim")
    assert found.difference.to_dict() == {
        "A lower threshold raises labelled F1": -10,
        "A lower threshold raises unlabelled F1": -10,
        "EM lowers labelled F1": 10,
        "EM raises unlabelled F1": -10,
        "Projection beats left-branching in unlabelled F1": 30,
        "Projection beats right-branching in unlabelled F1": 0,
    }
    assert list(found.verdict[1:3]) == ["does not hold", "holds"]
    assert found.verdict.iloc[-1] == "inconclusive"
    pooled = claims.summarize_brackets(runs.query("experiment == 'headline' and language == 'es'"))
    assert pooled.query("system == @OPTIMIZED")[["f1", "seeds"]].values.tolist() == [[30, 3]] * 2
