"""From the projected parsers' bracket counts to F1 with intervals, and to verdicts."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crossparse.evaluation.brackets import compare_counts, f1, f1_interval
from crossparse.evaluation.statistics import Difference
from crossparse.experiments.constituents.projected import INITIAL, LEFT, OPTIMIZED, RIGHT
from crossparse.experiments.constituents.projected_parsers import THRESHOLD
from crossparse.experiments.constituents.variations import WHOLE_METHOD
from crossparse.experiments.grid import Row
from crossparse.experiments.verdicts import one_system, verdict

Counts = NDArray[np.float64]  # rows of matched, gold and proposed brackets
Comparison = tuple[str, str, float | None, Difference]  # source, claim, the paper's gain, ours

LANGUAGES = {"zh": "Chinese", "es": "Spanish"}
STRICTEST = 0.5  # the highest threshold of confidence

_PER_RUN = ["seed", "counts", "cpu_seconds"]


def summarize_brackets(runs: pd.DataFrame) -> pd.DataFrame:
    """Pool the seeds' counts. The interval resamples sentences; `spread` is the seeds' range."""
    settings, rows = [column for column in runs.columns if column not in _PER_RUN], []
    for values, group in runs.groupby(settings, dropna=False, sort=False):
        counts = np.mean(group.counts.tolist(), axis=0)
        low, high = f1_interval(counts)
        row = dict(zip(settings, values, strict=True))
        row |= {"f1": f1(counts), "low": low, "high": high}
        row |= {"sentences": len(counts), "seeds": len(group)}
        row |= {"spread": np.ptp(group.counts.map(f1)), "cpu_seconds": group.cpu_seconds.sum()}
        rows.append(row)
    return pd.DataFrame(rows)


def changes(runs: pd.DataFrame) -> pd.DataFrame:
    """Compare each variation of the ablation with the whole method."""
    runs = runs[runs.experiment == "ablation"]
    cells = runs[runs.system != WHOLE_METHOD][["language", "system", "measure"]].to_dict("records")
    rows = []
    for cell in cells:
        whole = mean_counts(runs, **cell | {"system": WHOLE_METHOD})
        rows.append(cell | compare_counts(mean_counts(runs, **cell), whole)._asdict())
    return pd.DataFrame(rows)


def claims(runs: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each claim in each language, with the place that makes it."""
    return judge_all(lambda language: _comparisons(runs[runs.language == language]))


def judge_all(comparisons: Callable[[str], Iterator[Comparison]]) -> pd.DataFrame:
    """Give each language's comparisons their verdicts. The paper's figures are for Chinese."""
    rows = []
    for language, name in LANGUAGES.items():
        for source, claim, paper, gain in comparisons(language):
            row: Row = {"source": source, "language": name, "claim": claim}
            row |= {"paper": paper if language == "zh" else None, **gain._asdict()}
            rows.append(row | {"verdict": verdict(gain.low, gain.high)})
    return pd.DataFrame(rows)


def mean_counts(runs: pd.DataFrame, **settings: Any) -> Counts:
    """Return one system's bracket counts, as the mean over its seeds."""
    return np.mean(one_system(runs, **settings).counts.tolist(), axis=0)


def _comparisons(runs: pd.DataFrame) -> Iterator[Comparison]:
    of = partial(mean_counts, runs, experiment="threshold")
    for measure, paper in (("labelled", 27.8 - 23.9), ("unlabelled", 40.4 - 32.7)):
        many, few = (of(measure=measure, threshold=c) for c in (THRESHOLD, STRICTEST))
        yield "Table 1", f"A lower threshold raises {measure} F1", paper, compare_counts(many, few)

    of = partial(mean_counts, runs, experiment="headline", measure="labelled")
    before, after = of(system=INITIAL), of(system=OPTIMIZED)
    yield "Table 2", "EM lowers labelled F1", 27.8 - 22.8, compare_counts(before, after)

    of = partial(mean_counts, runs, experiment="headline", measure="unlabelled")
    before, after = of(system=INITIAL), of(system=OPTIMIZED)
    yield "our question", "EM raises unlabelled F1", 40.2 - 40.4, compare_counts(after, before)
    for rival in (LEFT, RIGHT):
        claim = f"Projection beats {rival} in unlabelled F1"
        yield "our question", claim, None, compare_counts(before, of(system=rival))
