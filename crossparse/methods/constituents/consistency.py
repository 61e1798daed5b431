"""How well target spans agree with source constituents, and so which labels they get (2.2.2)."""

import numpy as np

from crossparse.methods.constituents.arrays import Floats, Ints, on_grid
from crossparse.runtime.kernels import kernel


@kernel()
def log_consistency(matrix: Floats, spans: Ints, constituents: Ints, stray: float) -> Floats:
    """Return log C[span, constituent]. Both are rows of (first word, last word).

    C = product over the span's words of P(word -> constituent)
      * product over the constituent's words of P(word -> span)
      * min(1, the links between the two + stray ** 2)

    `stray` is added above and below each word's fraction, or else one wrong link would make a
    product 0, and one unlinked word would make it 0 / 0. The last factor is ours too: without it,
    two stretches with no links at all would agree perfectly.
    """
    into_constituent, shared = _running_sums(matrix, constituents, stray)
    into_span, _ = _running_sums(matrix.T.copy(), spans, stray)
    result = np.empty((len(spans), len(constituents)))
    for s in range(len(spans)):
        i, j = spans[s, 0], spans[s, 1]
        for c in range(len(constituents)):
            forward = into_constituent[c, j] - into_constituent[c, i - 1]
            backward = into_span[s, constituents[c, 1]] - into_span[s, constituents[c, 0] - 1]
            links = shared[c, j] - shared[c, i - 1] + stray**2
            result[s, c] = forward + backward + (np.log(links) if links < 1 else 0.0)
    return result


@kernel()
def label_log_probabilities(consistency: Floats, labels: Ints, count: int, rival: float) -> Floats:
    """Return log P[span, label], given log C and each constituent's label out of `count`.

    P = the label's share of the span's consistency, with `rival` added to the total. So a span
    that agrees with nothing has no probable label, however its little consistency is divided.
    """
    result = np.empty((len(consistency), count))
    peaks, sums = np.empty(count), np.empty(count)
    for s in range(len(consistency)):
        peaks[:], sums[:], total = -np.inf, 0.0, rival
        for c in range(len(labels)):
            peaks[labels[c]] = max(peaks[labels[c]], consistency[s, c])
        for c in range(len(labels)):
            sums[labels[c]] += np.exp(consistency[s, c] - peaks[labels[c]])
        for label in range(count):
            total += sums[label] * np.exp(peaks[label])
        for label in range(count):
            result[s, label] = on_grid(peaks[label] + np.log(sums[label] / total))
    return result


@kernel()
def _running_sums(matrix: Floats, stretches: Ints, stray: float) -> tuple[Floats, Floats]:
    """For each stretch of rows, sum log P(column -> stretch), and the links, up to each column."""
    rows, columns = matrix.shape
    above = np.zeros((rows, columns))  # above[r, c] is the sum of matrix[1 : r + 1, c].
    for r in range(1, rows):
        for c in range(1, columns):
            above[r, c] = above[r - 1, c] + matrix[r, c]
    logs, links = np.zeros((len(stretches), columns)), np.zeros((len(stretches), columns))
    for s in range(len(stretches)):
        for c in range(1, columns):
            inside = above[stretches[s, 1], c] - above[stretches[s, 0] - 1, c]
            logs[s, c] = logs[s, c - 1] + np.log((inside + stray) / (above[rows - 1, c] + stray))
            links[s, c] = links[s, c - 1] + inside
    return logs, links
