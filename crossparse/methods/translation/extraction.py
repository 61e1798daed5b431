"""Find the rules of one linked pair."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crossparse.methods.translation.fragments import Limits, fragments
from crossparse.methods.translation.nodes import Integers, Nodes
from crossparse.runtime.errors import InputError
from crossparse.runtime.kernels import kernel
from crossparse.structures.bitext import Links


class Occurrence(NamedTuple):
    """One rule in one pair."""

    key: int
    root: int
    variables: Integers
    target: Integers  # Positions of target words, and -k for the k-th variable.
    share: float  # Rules that differ only in unlinked words at their ends share one count.


def checked_links(links: ArrayLike, source_length: int, target_length: int) -> Links:
    """Return links as an array, or refuse them: compiled code does not check its indices."""
    array = np.asarray(links)
    if array.size and (array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu"):
        raise InputError("links must be rows of two whole numbers: source word and target word")
    array = array.reshape(-1, 2)
    if (array < 1).any() or (array > (source_length, target_length)).any():
        sizes = f"{source_length} and {target_length} words, counted from 1"
        raise InputError(f"a link is out of range: the tree and the translation have {sizes}")
    return np.ascontiguousarray(array, np.int32)


@kernel()
def frontier(nodes: Nodes, links: Links, length: int) -> tuple[NDArray[np.bool_], Integers]:
    """Tell which nodes can be translated on their own, and give each node's target span.

    Such a node has links, and no word outside it is linked into its span. A span is as short as
    it can be, so an unlinked target word belongs to the highest rule that could have it.
    """
    is_frontier = np.zeros(len(nodes), np.bool_)
    spans = np.zeros((len(nodes), 2), np.int64)
    for index, node in enumerate(nodes):
        start, end = length + 1, 0
        for link in range(len(links)):
            if node["first"] <= links[link, 0] <= node["last"]:
                start, end = min(start, links[link, 1]), max(end, links[link, 1])
        is_frontier[index] = node["is_visible"] and start <= end
        for link in range(len(links)):
            if (
                start <= links[link, 1] <= end
                and not node["first"] <= links[link, 0] <= node["last"]
            ):
                is_frontier[index] = False
        spans[index, 0], spans[index, 1] = (start, end) if index else (1, length)
    return is_frontier, spans


@kernel()
def occurrences(nodes: Nodes, links: Links, length: int, limits: Limits) -> list[Occurrence]:
    """Return the rules of a tree whose translation has `length` words."""
    is_frontier, spans = frontier(nodes, links, length)
    is_unlinked = np.zeros(length + 2, np.bool_)
    is_unlinked[1:-1] = True
    for link in range(len(links)):
        is_unlinked[links[link, 1]] = False
    found = []
    for root in range(len(nodes)):
        if not is_frontier[root]:
            continue
        start, end = spans[root, 0], spans[root, 1]
        before = after = 0
        while before < limits.unaligned and is_unlinked[start - before - 1]:
            before += 1
        while after < limits.unaligned and is_unlinked[end + after + 1]:
            after += 1
        share = 1 / ((before + 1) * (after + 1))
        for key, variables in fragments(nodes, root, is_frontier, limits):
            for first in range(start - before, start + 1):
                for last in range(end, end + after + 1):
                    target = _target_side(first, last, variables, spans)
                    if len(target) <= 2 * limits.size:
                        found.append(Occurrence(key, root, variables, target, share))
    return found


@kernel()
def _target_side(first: int, last: int, variables: Integers, spans: Integers) -> Integers:
    symbols = np.empty(last - first + 1, np.int64)
    position, count = first, 0
    while position <= last:
        symbols[count], end = position, position
        for number, node in enumerate(variables):
            if spans[node, 0] == position:
                symbols[count], end = -1 - number, spans[node, 1]
        position, count = end + 1, count + 1
    return symbols[:count]
