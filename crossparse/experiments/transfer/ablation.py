"""Cells that change one ingredient, scored on development sets with the NTREX pairs.

All but "second order" end in a first-order parser, which takes less than half the time.
"""

from crossparse.datasets.lexicons import load_lexicon
from crossparse.datasets.tasks import load_task
from crossparse.experiments.grid import Row
from crossparse.experiments.transfer.comparisons import SMALL, scored, usable
from crossparse.transfer.combined.recipe import Recipe, combined_parser, prepare_lessons

REFERENCE, LEXICON = "first order", "with a lexicon"
_BASE = Recipe(order="o1")
RECIPES = {
    REFERENCE: _BASE,
    "second order": Recipe(),
    LEXICON: _BASE,
    "no tag prior": _BASE._replace(tag_prior=False),
    "no tree prior": _BASE._replace(tree_prior=False),
    "tree prior for arcs too": _BASE._replace(neutral_arcs=False),
    "no determiner check": _BASE._replace(determiner_check=False),
    "no tag dictionary": _BASE._replace(dictionary=False),
    "no reordering": _BASE._replace(reordering=False),
    "no translation": _BASE._replace(translation=False),
    "no projected trees": _BASE._replace(projection=False),
}


def ablation(language: str, system: str, seed: int) -> list[Row]:
    """Score one of the `RECIPES`."""
    task, recipe = load_task(language, corpora=SMALL), RECIPES[system]
    lexicon = load_lexicon(language) if system == LEXICON else None
    lessons = prepare_lessons(task.source_train, usable(task), recipe, lexicon=lexicon)
    return scored(combined_parser(lessons, recipe.order, random_state=seed), task.dev)
