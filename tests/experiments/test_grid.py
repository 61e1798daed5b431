"""A grid's cells run once, and a broken run resumes."""

import numpy as np
import pandas as pd
import pytest

from crossparse.experiments.grid import Cell, run_grid

CALLS, BROKEN = [], set()


def squares(size):
    CALLS.append(size)
    if size in BROKEN:
        raise KeyboardInterrupt
    return [{"part": part, "values": np.arange(size) ** part} for part in (1, 2)]


def negatives(size):
    return [{"values": -np.arange(size)}]


def cells(*sizes):
    return [Cell("powers", squares, {"size": size}) for size in sizes]


@pytest.fixture(autouse=True)
def no_calls_yet():
    CALLS.clear()
    BROKEN.clear()


def test_each_row_has_its_experiment_its_settings_and_its_results():
    runs = run_grid(iter(cells(3, 2)), jobs=1)
    assert list(runs) == ["experiment", "size", "part", "values", "cpu_seconds"]
    assert runs.iloc[:, :3].to_numpy().tolist() == [
        ["powers", size, part] for size in (3, 2) for part in (1, 2)
    ]
    assert [list(values) for values in runs["values"]] == [[0, 1, 2], [0, 1, 4], [0, 1], [0, 1]]


def test_a_second_run_measures_nothing_and_gives_the_same_table():
    first, second = (run_grid(cells(3, 2), jobs=1) for _ in range(2))
    assert CALLS == [3, 2]
    pd.testing.assert_frame_equal(first, second, check_exact=True)


def test_an_interrupted_run_resumes_at_the_cell_that_broke():
    BROKEN.add(2)
    with pytest.raises(KeyboardInterrupt):
        run_grid(cells(1, 2, 3), jobs=1)
    BROKEN.clear()
    assert run_grid(cells(1, 2, 3), jobs=1)["size"].tolist() == [1, 1, 2, 2, 3, 3]
    assert CALLS == [1, 2, 2, 3]


def test_two_measures_with_the_same_settings_are_kept_apart():
    runs = run_grid([*cells(2), Cell("powers", negatives, {"size": 2})], jobs=1)
    assert runs["values"].iloc[-1].tolist() == [0, -1]
