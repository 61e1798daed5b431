"""Runs a grid of independent cells, each saved as it ends, so that a broken run resumes."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import joblib
import pandas as pd
from joblib.externals.loky import process_executor

from crossparse.formats.archive import read_archive, write_archive
from crossparse.runtime.cache import CacheEntry
from crossparse.runtime.progress import progress

Row = dict[str, Any]


class Cell(NamedTuple):
    """One run of an experiment: `measure(**settings)` returns its rows.

    Each setting also becomes a column of those rows, so a measure may take one that it ignores.
    """

    experiment: str
    measure: Callable[..., list[Row]]
    settings: Row


def run_grid(cells: Iterable[Cell], jobs: int) -> pd.DataFrame:
    """Return all cells' rows with their settings. A cell's rows share out its CPU time."""
    cells = list(cells)
    # The cells are saved here, and not where they run, since a cluster may have no shared disk.
    entries = [CacheEntry(cell.measure, sorted(cell.settings.items())) for cell in cells]
    done = {n: rows for n, entry in enumerate(entries) if (rows := entry.read(read_archive))}
    waiting = [joblib.delayed(_run_cell)(n, cell) for n, cell in enumerate(cells) if n not in done]
    parallel = joblib.Parallel(jobs, batch_size=1, return_as="generator_unordered")
    for n, rows in progress(parallel(waiting), "Cells", len(waiting)):
        entries[n].write(rows, write_archive)
        done[n] = rows
    return pd.DataFrame(
        {"experiment": cell.experiment} | cell.settings | row
        for n, cell in enumerate(cells)
        for row in done[n]
    )


def _run_cell(number: int, cell: Cell) -> tuple[int, list[Row]]:
    # joblib would take a worker that keeps a corpus in memory for a leak, and restart it.
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    start = time.process_time()
    with joblib.parallel_config("threading"):  # A cell's own shards stay on its machine.
        rows = cell.measure(**cell.settings)
    seconds = time.process_time() - start
    return number, [row | {"cpu_seconds": seconds / len(rows)} for row in rows]
