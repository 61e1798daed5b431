"""The wheel is complete, and works in a new environment far from the checkout."""

import json
import os
import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from crossparse.datasets.downloads import corpus_file
from tests.book.assignments import SOLUTIONS
from tests.book.notebooks import NOTEBOOKS, ROOT
from tests.release.programs import new_environment, run

pytestmark = pytest.mark.xdist_group("wheel")  # One process, so that it is installed once.


@pytest.fixture(scope="module")
def wheel(tmp_path_factory) -> Path:
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory) -> dict[str, str]:
    """The wheel, and no more of Jupyter than it takes to run a notebook."""
    return new_environment(tmp_path_factory.mktemp("installed"), wheel, "ipykernel", "nbclient")


@pytest.mark.parametrize("name", NOTEBOOKS | SOLUTIONS)
def test_a_notebook_runs_alone_in_an_empty_folder(name, installed, tmp_path):
    notebook = shutil.copy((NOTEBOOKS | SOLUTIONS)[name], tmp_path)
    settings = os.environ | installed | {"CROSSPARSE_DATA": str(tmp_path / "nothing")}
    run("jupyter", "execute", notebook, cwd=tmp_path, env=settings)


def test_the_wheel_holds_every_file_of_the_package(wheel):
    files = (path for path in (ROOT / "crossparse").rglob("*") if path.is_file())
    expected = {f.relative_to(ROOT).as_posix() for f in files if "__pycache__" not in f.parts}
    with ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.corpus
def test_the_installed_wheel_transfers_a_parser_to_spanish(installed, environment, tmp_path):
    def crossparse(*arguments):
        return run("crossparse", *arguments, cwd=tmp_path, env=environment | installed)

    treebank = corpus_file("ud-en-ewt/en_ewt-ud-train.conllu")
    source = corpus_file("ntrex/NTREX-128/newstest2019-src.eng.txt")
    target = corpus_file("ntrex/NTREX-128/newstest2019-ref.spa.txt")
    gold = corpus_file("ud-es-pud/es_pud-ud-test.conllu")
    inputs = "--treebank", treebank, "--source", source, "--target", target
    crossparse("transfer", "--method", "word-pairs", *inputs, "--language", "es", "--model", "es")
    crossparse("parse", gold, "--model", "es", "-o", "parsed.conllu")
    uas = json.loads(crossparse("evaluate", gold, "parsed.conllu", "--json"))["uas"]
    print(f"Spanish PUD: {uas:.1f} UAS")
    # Attaching every word to the next one scores about 30.
    assert 45 < uas <= 100
