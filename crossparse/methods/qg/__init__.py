"""Li, Liu and Che (2012): a second treebank, in another style, guides a graph parser."""

from crossparse.methods.qg.features import QG_TEMPLATES
from crossparse.methods.qg.layers import add_source_trees
from crossparse.methods.qg.patterns import count_patterns, dependency_patterns
from crossparse.methods.qg.pipeline import QgParser
from crossparse.methods.qg.tagging import cross_validated_tags
from crossparse.methods.qg.target import GuidedParser

__all__ = [
    "QG_TEMPLATES",
    "GuidedParser",
    "QgParser",
    "add_source_trees",
    "count_patterns",
    "cross_validated_tags",
    "dependency_patterns",
]
