"""Storing results, and telling whether fresh ones differ."""

import numpy as np
import pandas as pd
import pytest

from crossparse.experiments import load_results, reproduce, storage
from crossparse.experiments.storage import differences, store_results
from crossparse.runtime.errors import InputError

SCORES = pd.DataFrame(
    {
        "system": ["floor", "词对"],
        "threshold": [np.nan, 0.85],
        "collins": [None, True],
        "unused": [np.nan, np.nan],
        "uas": [45.0, 51.123456],
        "words": [200, 200],
        "verdict": ["holds", "holds"],
        "cpu_seconds": [1.0, 2.0],
    }
)


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "RESULTS", tmp_path)
    store_results("paper", {"scores": SCORES})
    return load_results("paper")


def test_a_row_is_stored_on_one_line_without_its_empty_cells(stored, tmp_path):
    lines = (tmp_path / "paper.json").read_text(encoding="utf-8").splitlines()
    assert lines[2] == (
        '{"system": "floor", "uas": 45.0, "words": 200, "verdict": "holds", "cpu_seconds": 1.0},'
    )
    assert stored["scores"].loc[1, ["system", "uas"]].tolist() == ["词对", 51.1235]


@pytest.mark.parametrize("change", [{}, {"uas": [45.4, 50.7]}, {"cpu_seconds": [90.0, 90.0]}])
def test_half_a_point_and_any_cpu_time_are_no_difference(stored, change):
    assert differences(stored, {"scores": SCORES.assign(**change)}) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"uas": [45.6, 51.1]}, "row 1: uas was 45.0, and is now 45.6"),
        ({"uas": [np.nan, 51.1]}, "row 1: uas was 45.0, and is now nan"),
        ({"threshold": [np.nan, 0.9]}, "row 2: threshold was 0.85, and is now 0.9"),
        ({"words": [200, 201]}, "row 2: words was 200, and is now 201"),
        ({"verdict": ["holds", "fails"]}, "row 2: verdict was holds, and is now fails"),
    ],
)
def test_a_moved_score_setting_or_verdict_is_named(stored, change, message):
    assert differences(stored, {"scores": SCORES.assign(**change)}) == [f"scores, {message}"]


@pytest.mark.parametrize(
    "fresh",
    [
        {"scores": SCORES[1:]},
        {"scores": SCORES.assign(new=1)},
        {"scores": SCORES, "claims": SCORES},
        {},
    ],
    ids=["lost row", "new column", "new table", "lost table"],
)
def test_another_shape_is_one_difference(stored, fresh):
    assert len(differences(stored, fresh)) == 1


def test_a_benchmarks_notes_become_the_table_about(stored, tmp_path):
    (tmp_path / "speed.json").write_text('{"cpu": "fast", "rows": [{"words": 10}]}')
    tables = {name: table.to_dict("records") for name, table in load_results("speed").items()}
    assert tables == {"rows": [{"words": 10}], "about": [{"cpu": "fast"}]}


def test_unknown_names_are_refused_with_the_choices(stored):
    with pytest.raises(InputError, match="no stored results 'other': choose from paper"):
        load_results("other")
    with pytest.raises(InputError, match="no paper 'other': choose from word-pairs"):
        reproduce("other")
