"""The paper's claims and ours, judged from the paired comparisons."""

from typing import Any

import pandas as pd

from crossparse.evaluation.statistics import paired_test
from crossparse.experiments.translation.summaries import RIVALS
from crossparse.experiments.translation.trees import PROJECTED, WHOLE
from crossparse.experiments.verdicts import verdict

# The paper says "comparable", and gives no margin. This is the book's tolerance for any score.
MARGIN = 0.5


def claims(compared: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """Judge each claim. The paper's BLEU scores are in a figure only, so `paper` is empty."""
    gains = compared.set_index(["system", "rival", "metric"])
    judged: list[tuple[str, str, Any]] = []
    for source, name in (("Figure 3", "BLEU"), ("our question", "chrF")):
        # "Comparable" holds if the projected parser wins once it is given the margin.
        close = gains.loc[PROJECTED, WHOLE, name.lower()].drop("p") + MARGIN
        judged.append(
            (source, f"Given a start of {MARGIN} {name}, {PROJECTED} beats {WHOLE}", close)
        )
    fit = fits.set_index("system")
    cuts = paired_test(fit.frontier[PROJECTED], fit.frontier[WHOLE], fit.phrases[WHOLE])
    claim = f"In frontier phrases (%), {PROJECTED} beats {WHOLE}"
    judged.append(("section 3.2", claim, cuts._asdict()))
    judged += [
        ("our question", f"In BLEU, {system} beats {rival}", gains.loc[system, rival, "bleu"])
        for system, rival in RIVALS[1:]
    ]
    table = pd.DataFrame(
        {"source": source, "language": "Chinese", "claim": claim, "paper": None, **gain}
        for source, claim, gain in judged
    )
    return table.assign(verdict=list(map(verdict, table.low, table.high)))
