"""From each direction's link probabilities to one set of links."""

import numpy as np
from numpy.typing import NDArray

from crossparse.runtime.kernels import kernel
from crossparse.structures.bitext import Links

Grid = NDArray[np.bool_]  # [source word, target word], or two of them: [direction, s, t]

SYMMETRIZATIONS = ("grow-diag-final-and", "intersection", "union", "forward", "backward")
_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


def symmetrized_links(posteriors: NDArray[np.float32], method: str) -> Links:
    """Take each direction's best links from posteriors[s, t, direction], and combine them."""
    directions = _best_links(posteriors)
    if method == "grow-diag-final-and":
        grid = grow_diag_final_and(directions)
    elif method == "intersection":
        grid = directions[0] & directions[1]
    elif method == "union":
        grid = directions[0] | directions[1]
    else:
        grid = directions[0 if method == "forward" else 1]
    return np.argwhere(grid).astype(np.int32) + 1


@kernel()
def _best_links(posteriors: NDArray[np.float32]) -> Grid:
    """Link each word to its likeliest partner, unless it is likelier to have no link at all."""
    n, m, _ = posteriors.shape
    links = np.zeros((2, n, m), np.bool_)
    for direction in range(2):
        for word in range(n if direction else m):
            top, unlinked, best = 0.0, 1.0, (0, 0)
            for partner in range(m if direction else n):
                s, t = (word, partner) if direction else (partner, word)
                unlinked -= posteriors[s, t, direction]
                if posteriors[s, t, direction] > top:
                    top, best = posteriors[s, t, direction], (s, t)
            if top > unlinked:
                links[direction, best[0], best[1]] = True
    return links


@kernel()
def grow_diag_final_and(directions: Grid) -> Grid:
    """Start from the intersection, and add links of the union that help an unlinked word."""
    _, n, m = directions.shape
    links = np.zeros((n, m), np.bool_)
    source_linked, target_linked = np.zeros(n, np.bool_), np.zeros(m, np.bool_)
    for s in range(n):
        for t in range(m):
            if directions[0, s, t] and directions[1, s, t]:
                links[s, t] = source_linked[s] = target_linked[t] = True
    grew = True
    while grew:  # grow-diag: beside a link, one unlinked word is enough
        grew = False
        for row in range(n):
            for column in range(m):
                if not links[row, column]:
                    continue
                for down, across in _NEIGHBOURS:
                    s, t = row + down, column + across
                    if not (0 <= s < n and 0 <= t < m):
                        continue
                    proposed = directions[0, s, t] or directions[1, s, t]
                    if proposed and not (source_linked[s] and target_linked[t]):
                        links[s, t] = source_linked[s] = target_linked[t] = grew = True
    for direction in range(2):  # final-and: elsewhere, both words must be unlinked
        for s in range(n):
            for t in range(m):
                if directions[direction, s, t] and not source_linked[s] and not target_linked[t]:
                    links[s, t] = source_linked[s] = target_linked[t] = True
    return links
