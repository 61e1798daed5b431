"""Read the k best different translations out of a chart, each with its best derivation.

Many derivations give the same words, so listing derivations would yield few translations. This is
A* search from the top down instead. A draft is the words written so far and the symbols still to
write, and a step fills the draft's first item with one of its hypotheses. The best completion of
every item is known, so drafts come in the order of their final scores, and a draft that was met
before can be dropped.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossparse.methods.translation.cube_pruning import Chart, search
from crossparse.methods.translation.matching import PADDING, Forest, System, match_rules
from crossparse.methods.translation.nodes import Integers, Nodes, mix
from crossparse.methods.translation.rule_table import END_OF_SENTENCE, LANGUAGE_MODEL
from crossparse.runtime.kernels import kernel

_EMPTY = 0


class KBest(NamedTuple):
    """One sentence's translations, the best first."""

    words: Integers  # Translation t is words[starts[t] : starts[t + 1]].
    starts: Integers
    features: NDArray[np.float64]
    steps: Integers  # Rows of (translation, match, option), each derivation from its last step.
    forest: Forest


@kernel()
def decode(system: System, nodes: Nodes, copies: Integers, beam: int, k: int) -> KBest:
    """Translate one tree."""
    forest = match_rules(system, nodes, copies)
    chart = search(system, forest, beam)
    cells, finished = _finished_drafts(chart, forest.targets, k)
    features = np.zeros((len(finished), len(system.weights)))
    words, starts, steps = [0][:0], [0], [0][:0]
    for rank, (written, used) in enumerate(finished):
        backwards = _unlink(cells, written)
        for place in range(len(backwards) - 1, -1, -1):
            if backwards[place] != END_OF_SENTENCE:
                words.append(backwards[place])
        starts.append(len(words))
        for index in _unlink(cells, used):
            step = chart.hypotheses[index]
            for feature in range(LANGUAGE_MODEL):
                features[rank, feature] += system.rules.features[
                    forest.rules[step["option"]], feature
                ]
            features[rank, LANGUAGE_MODEL] += step["fluency"]
            for value in (rank, np.int64(step["match"]), np.int64(step["option"])):
                steps.append(value)  # type: ignore[arg-type]
    return KBest(
        np.array(words), np.array(starts), features, np.array(steps).reshape(-1, 3), forest
    )


# Drafts share most of their content, so their lists are linked. A cell is a value, the cell that
# follows it, and a hash of the whole list. Among symbols, item i is written -1 - i.
Cells = list[tuple[int, int, int]]


@kernel()
def _finished_drafts(
    chart: Chart, targets: Integers, k: int
) -> tuple[Cells, list[tuple[int, int]]]:
    """Return the cells, and for each translation the lists of its words and its hypotheses."""
    hypotheses, tails = chart.hypotheses, chart.tails
    cells = [(0, _EMPTY, 0)]
    finished, met = [(0, 0)][:0], {0}
    # A step to be taken: the loss against the best score, a number that lets the newest of equal
    # steps go first, the hypothesis, and the draft's words, symbols and hypotheses.
    heap = [(0.0, 0, chart.goal, _EMPTY, _EMPTY, _EMPTY)]
    clock = 0
    while heap and len(finished) < k:
        loss, _, index, written, waiting, used = heapq.heappop(heap)
        step, clock = hypotheses[index], clock - 2
        worse = np.int64(step["worse"])
        if worse >= 0:
            more = step["score"] - hypotheses[worse]["score"]
            heapq.heappush(heap, (loss + more, clock + 1, worse, written, waiting, used))  # type: ignore[misc]
        for place in range(targets.shape[1] - 1, -1, -1):
            symbol = targets[step["option"], place]
            if symbol < 0:
                symbol = -1 - tails[index, -1 - symbol]
            if symbol != PADDING:
                waiting = _link(cells, symbol, waiting)
        while cells[waiting][0] > 0:
            written, waiting = _link(cells, cells[waiting][0], written), cells[waiting][1]
        draft = mix(cells[written][2], cells[waiting][2])
        if draft in met:
            continue
        met.add(draft)
        used = _link(cells, index, used)
        if waiting == _EMPTY:
            finished.append((written, used))
        else:
            item, rest, _ = cells[waiting]
            heapq.heappush(heap, (loss, clock, -1 - item, written, rest, used))
    return cells, finished


@kernel()
def _link(cells: Cells, value: int, rest: int) -> int:
    cells.append((value, rest, mix(cells[rest][2], value)))
    return len(cells) - 1


@kernel()
def _unlink(cells: Cells, cell: int) -> list[int]:
    values = []
    while cell != _EMPTY:
        value, cell, _ = cells[cell]
        values.append(value)
    return values
