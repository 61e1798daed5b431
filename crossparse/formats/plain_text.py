"""Plain text, with one sentence a line."""

from collections.abc import Iterable, Iterator

from crossparse.formats.text import read_lines
from crossparse.formats.tokenizer import tokenize
from crossparse.runtime.files import FilePath
from crossparse.structures.sentence import Sentence
from crossparse.structures.treebank import Treebank


def read_text(
    path: FilePath,
    *,
    language: str | None = None,
    pretokenized: bool = False,
    encoding: str | None = None,
) -> Treebank:
    """Read and tokenise plain text with one sentence a line.

    A blank line is a sentence without words, so that the others keep their places.
    """
    lines = enumerate(read_lines(path, encoding), 1)
    return Treebank(tokenize_lines(lines, path, language, pretokenized), str(path), language)


def tokenize_lines(
    lines: Iterable[tuple[int, str]], path: FilePath, language: str | None, pretokenized: bool
) -> Iterator[Sentence]:
    """Tokenise numbered lines, and give each sentence its line's number as its id."""
    for number, line in lines:
        sentence = tokenize(line, language, pretokenized)
        comments = (f"# sent_id = {number}", *sentence.comments)
        yield sentence.replace(comments=comments, origin=(str(path), number))
