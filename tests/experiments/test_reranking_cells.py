"""The reranking experiment's cells and claims. Synthetic trees stand in for the corpora."""

import numpy as np
import pandas as pd
import pytest

from crossparse.datasets import synthetic_corpus
from crossparse.evaluation.brackets import f1
from crossparse.experiments.constituents import claims, plan, reranked, reranking_claims
from crossparse.experiments.constituents.reranked import (
    BASELINE,
    CONTROL,
    INITIAL,
    OPTIMIZED,
    ORACLE,
)
from crossparse.models.latent.parser import LatentParser


@pytest.fixture
def synthetic(monkeypatch):
    """A guide that knows the language well for `optimized`, and else hardly at all."""
    trees = synthetic_corpus(300).source_constituents
    splits = {"train": trees[:30], "test": trees[30:110]}
    monkeypatch.setattr(reranked, "load_constituents", lambda corpus, split: splits[split])
    monkeypatch.setattr(
        reranked,
        "guide_parser",
        lambda language, optimized: LatentParser().fit(trees[110 : 300 if optimized else 112]),
    )
    yield
    reranked.supervised_trees.cache_clear()
    reranked.guide_trees.cache_clear()


def test_a_cell_puts_the_better_guide_between_the_baseline_and_the_oracle(synthetic):
    rows = pd.DataFrame(reranked.reranked("es", 20, seeds=2))
    assert rows.groupby("system").size()[[BASELINE, ORACLE, OPTIMIZED]].tolist() == [1, 1, 2]
    scores = rows.counts.map(f1).groupby(rows.system).mean()
    assert scores[ORACLE] > scores[OPTIMIZED] > scores[[BASELINE, CONTROL, INITIAL]].max()


def test_the_claims_compare_the_systems_and_sizes_that_they_name(monkeypatch):
    gains = {BASELINE: 0, CONTROL: 1, INITIAL: 3, OPTIMIZED: 2, ORACLE: 4}
    gains |= {reranked.SOFT: 6, reranked.SOFT_CONTROL: 1}

    def run(settings, system):
        matched = 50 + gains[system] * (2 if settings["trees"] == 100 else 1)
        row = {"test_set": "x", "system": system, "counts": np.tile([matched, 100, 100], (9, 1))}
        return settings | row | {"seed": 0, "cpu_seconds": 1.0}

    def run_grid(cells, jobs):
        return pd.DataFrame(run(cell.settings, system) for cell in cells for system in gains)

    monkeypatch.setattr(plan, "run_grid", run_grid)
    monkeypatch.setattr(reranking_claims, "SIZES", {"zh": (100, 400, 1600, 8000)})
    monkeypatch.setattr(claims, "LANGUAGES", {"zh": "Chinese"})
    tables = plan.reranking_tables(1)
    found = tables["claims"]
    assert found.difference.tolist() == pytest.approx([3, 2, -1, 3, 2, -1, 2, 1, 5])
    assert found.paper[:6].tolist() == pytest.approx([0.8, 1.3, 0.5, 0.3, 0.5, 0.2])
    assert found.verdict[:3].tolist() == ["holds", "holds", "does not hold"]
    assert found.p.max() < 0.02
    assert tables["reranking"].query("trees == 400").f1.tolist() == [50, 51, 53, 52, 54, 56, 51]
