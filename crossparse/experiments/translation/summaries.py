"""From the cells' counts to the tables of scores, comparisons, rules, tuning and errors."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crossparse.evaluation.translation import METRICS, compare_runs, score_interval
from crossparse.experiments.grid import Row
from crossparse.experiments.translation.systems import FLOOR, USUAL
from crossparse.experiments.translation.trees import PARSERS, PROJECTED, RIGHT, TENTH, WHOLE
from crossparse.methods.translation.rule_table import FEATURES

RIVALS = (
    (PROJECTED, WHOLE), (PROJECTED, TENTH), (WHOLE, TENTH), (PROJECTED, RIGHT), (WHOLE, RIGHT),
    (PROJECTED, FLOOR),
)  # fmt: skip
_UNKNOWN_WORDS = ("none", "one", "two", "three or more")


def scores(runs: pd.DataFrame) -> pd.DataFrame:
    """Average over the tuning runs. `low`, `high` and `spread`, the runs' range, are BLEU's."""
    rows = []
    columns = ["experiment", "system", "variant", "test_set"]
    for values, group in runs.groupby(columns, sort=False):
        counts = _counts(group, "bleu")
        row = dict(zip(columns, values, strict=True)) | _interval(counts)
        row["chrf"] = score_interval(_counts(group, "chrf"), "chrf")[0]
        row["spread"] = np.ptp([score_interval([run], "bleu")[0] for run in counts])
        # sacrebleu's first two counts are the lengths of the translation and of the reference.
        row["length"] = 100 * counts[..., 0].sum() / counts[..., 1].sum()
        rows.append(row | {"seeds": len(group), "cpu_seconds": group.cpu_seconds.sum()})
    return pd.DataFrame(rows)


def comparisons(runs: pd.DataFrame) -> pd.DataFrame:
    """Compare the headline systems in pairs, by both metrics."""
    return pd.DataFrame(
        {"system": system, "rival": rival, "metric": metric}
        | compare_runs(
            _headline(runs, system, metric), _headline(runs, rival, metric), metric
        )._asdict()
        for system, rival in RIVALS
        for metric in METRICS
    )


def changes(runs: pd.DataFrame) -> pd.DataFrame:
    """Compare each variant's one run with the mean of the usual system's runs."""
    return pd.DataFrame(
        {"system": system, "variant": variant}
        | compare_runs(_counts(group, "bleu"), _headline(runs, system), "bleu")._asdict()
        for (system, variant), group in runs[runs.variant != USUAL].groupby(
            ["system", "variant"], sort=False
        )
    )


def tuning(runs: pd.DataFrame) -> pd.DataFrame:
    """List the development BLEU of each headline run, before each round and after the last."""
    return pd.DataFrame(
        {"system": run.system, "seed": int(run.seed), "round": number, "bleu": bleu}
        for run in _tuned(runs).itertuples()
        for number, bleu in enumerate(run.history)
    )


def weights(runs: pd.DataFrame) -> pd.DataFrame:
    """List the weights of each headline run."""
    return pd.DataFrame(
        {"system": run.system, "seed": int(run.seed), "feature": feature, "weight": weight}
        for run in _tuned(runs).itertuples()
        for feature, weight in zip(FEATURES, run.weights, strict=True)
    )


def rules(runs: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """Count the rules that each parser's trees allow, and the share of each kind in decoding."""
    rows = []
    for fit in fits.itertuples():
        own = _tuned(runs).query("system == @fit.system")
        used = pd.DataFrame(own.used.tolist()).sum()
        row = {"system": fit.system, "f1": fit.f1, "unlabelled": fit.unlabelled}
        row |= {"frontier": 100 * fit.frontier.sum() / fit.phrases.sum()}
        row |= {"extracted": fit.extracted.sum(), "different": int(own.rules.iloc[0])}
        rows.append(
            row | dict(100 * used.drop("all") / used["all"]) | {"cpu_seconds": fit.cpu_seconds}
        )
    return pd.DataFrame(rows)


def errors(runs: pd.DataFrame) -> pd.DataFrame:
    """Score the test sentences apart by how many of their words no training pair has."""
    groups = runs.unknown.dropna().iloc[0].clip(max=len(_UNKNOWN_WORDS) - 1)
    return pd.DataFrame(
        {"system": system, "unknown_words": name, "sentences": (groups == number).sum()}
        | _interval(_headline(runs, system)[:, groups == number])
        for system in (FLOOR, *PARSERS)
        for number, name in enumerate(_UNKNOWN_WORDS)
        if (groups == number).any()
    )


def _interval(counts: NDArray[np.int64]) -> Row:
    return dict(zip(("bleu", "low", "high"), score_interval(counts, "bleu"), strict=True))


def _tuned(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[(runs.experiment == "headline") & (runs.system != FLOOR)]


def _headline(runs: pd.DataFrame, system: str, metric: str = "bleu") -> NDArray[np.int64]:
    return _counts(runs[(runs.experiment == "headline") & (runs.system == system)], metric)


def _counts(runs: pd.DataFrame, metric: str) -> NDArray[np.int64]:
    return np.stack(runs[f"{metric}_counts"].tolist())
