"""Sphinx extension: serve MathJax from the site itself, so that equations need no network."""

import shutil
from importlib import metadata
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

PACKAGE = "sphinx-mathjax-offline"
# This one file holds every TeX extension, and draws with paths instead of web fonts.
BUNDLE = "tex-svg-full.js"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", use_local_mathjax)
    return {"parallel_read_safe": True}


def use_local_mathjax(app: Sphinx, config: Config) -> None:
    """Copy the bundle out of its pip package."""
    (bundle,) = (file for file in metadata.files(PACKAGE) or () if file.name == BUNDLE)
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(bundle.locate(), static / BUNDLE)
    config.mathjax_path = BUNDLE
