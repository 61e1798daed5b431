"""Follows the oracle through a tree, to make the classifiers' training instances."""

import numpy as np

from crossparse.learning.multiclass import Instances
from crossparse.methods.lexicon.extraction import fill_state_slots, hash_slots
from crossparse.methods.lexicon.notation import Program
from crossparse.methods.lexicon.pairs import PairCounts
from crossparse.methods.lexicon.transitions import (
    ACTION_COUNT,
    FRONT,
    LEFT_ARC,
    NOW,
    TOP,
    Numbers,
    advance,
    first_state,
    mark_allowed,
    oracle,
)
from crossparse.methods.lexicon.words import Words
from crossparse.runtime.kernels import kernel
from crossparse.structures.heads import Heads


@kernel()
def oracle_instances(
    program: Program, pairs: PairCounts, words: Words, heads: Heads, labels: Numbers
) -> tuple[Instances, Numbers]:
    """Return the states on the way to a projective tree, and the label that each one adds, or 0."""
    most = 2 * len(words)
    values = np.empty((most, len(program.slots)), np.uint32)
    actions, added = np.empty(most, np.int32), np.zeros(most, np.int32)
    allowed = np.empty((most, ACTION_COUNT), np.bool_)
    state, count = first_state(len(words) - 1), 0
    while state[NOW, FRONT]:
        fill_state_slots(program, pairs, words, state, values[count])
        mark_allowed(state, allowed[count])
        actions[count] = oracle(state, heads)
        if actions[count] >= LEFT_ARC:
            added[count] = labels[state[NOW, TOP if actions[count] == LEFT_ARC else FRONT]]
        has_choice = state[NOW, TOP] > 0
        advance(state, actions[count], added[count])
        count += has_choice
    features = hash_slots(program, values[:count])
    return Instances(features, actions[:count], allowed[:count]), added[:count]
