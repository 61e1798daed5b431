"""Sphinx extension: list a package's public names, each with its signature and its summary."""

import inspect
from importlib import import_module
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("public-names", PublicNames)
    return {"parallel_read_safe": True}


class PublicNames(SphinxDirective):
    """Takes a package's name. Constants have no docstring, so they share one line."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        package = import_module(self.arguments[0])
        public = {name: getattr(package, name) for name in package.__all__}
        entries = [_entry(name, value) for name, value in public.items() if callable(value)]
        constants = [name for name, value in public.items() if not callable(value)]
        return [
            _paragraph(f"`{package.__name__}`. {_summary(package)}{_list('Constants', constants)}"),
            nodes.definition_list("", *entries, classes=["public-names"]),
        ]


def _entry(name: str, value: Any) -> nodes.Node:
    term = nodes.term("", "", nodes.strong(text=name), nodes.literal(text=_signature(value)))
    meaning = _paragraph(_summary(value) + _list("Methods", _methods(value)))
    return nodes.definition_list_item("", term, nodes.definition("", meaning))


def _summary(value: Any) -> str:
    return value.__doc__.partition("\n")[0]


def _signature(value: Any) -> str:
    """Leave out the types: spelt out, ArrayLike alone takes three lines."""
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # An exception with Python's own constructor has no signature.
        return ""
    written = str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))
    # A default such as a table of templates shows as its name.
    defaults = {id(p.default) for p in parameters if isinstance(p.default, tuple | dict)}
    function = value.__init__ if inspect.isclass(value) else value
    for name, constant in getattr(inspect.unwrap(function), "__globals__", {}).items():
        if id(constant) in defaults and constant:
            written = written.replace(f"={constant!r}", f"={name}")
    return written


def _methods(value: Any) -> list[str]:
    """Name a class's public methods, without those that scikit-learn or Python gives it."""
    return [
        name
        for name, method in inspect.getmembers(value, inspect.isfunction)
        if method.__module__.startswith("crossparse.") and not name.startswith("_")
    ]


def _list(title: str, names: list[str]) -> str:
    return f" {title}: {', '.join(f'`{name}`' for name in names)}." if names else ""


def _paragraph(text: str) -> nodes.paragraph:
    """A docstring's only markup is `code`."""
    pieces = enumerate(text.split("`"))
    parts = (nodes.literal(text=piece) if i % 2 else nodes.Text(piece) for i, piece in pieces)
    return nodes.paragraph("", "", *parts)
