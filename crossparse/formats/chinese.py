"""Chinese script conversion, by OpenCC, and word segmentation, by jieba."""

from functools import cache
from typing import Any

import regex

HAN = regex.compile(r"\p{Han}")

# OpenCC leaves 著 alone, though the aspect marker is written 着 in simplified script.
_ASPECT_MARKER = regex.compile(r"(?<![显名原土卓巨专论编所昭合])著(?![名作称述者])")
# The treebanks part a numeral or a demonstrative from its classifier, and jieba does not.
_COUNTED = regex.compile(
    r"(第?[一二两三四五六七八九十百千万几数]+|[这那每哪])"
    r"([个位种件次名场项部只段天年月岁家条张本份座倍批类篇所届轮]|分钟|小时|个月)"
)


def simplify(text: str) -> str:
    """Convert traditional script to simplified, character for character.

    >>> simplify("她看著書")
    '她看着书'
    """
    if not HAN.search(text):
        return text
    converted = _converter().convert(text)
    return _ASPECT_MARKER.sub("着", converted) if len(converted) == len(text) else text


def segment(text: str) -> list[str]:
    """Cut a run of Chinese characters into words as the UD treebanks do, in its own script.

    >>> segment("她買了兩個蘋果")
    ['她', '買', '了', '兩', '個', '蘋果']
    """
    words, start = [], 0
    for chunk in _segmenter().cut(simplify(text)):
        for piece in _split_further(chunk):
            words.append(text[start : start + len(piece)])
            start += len(piece)
    return words


def _split_further(word: str) -> list[str]:
    if counted := _COUNTED.fullmatch(word):
        return list(counted.groups())
    # jieba's dictionary holds many compounds that the treebanks write as two words.
    for cut in range(2, len(word) - 1):
        if _segmenter().has_word(word[:cut]) and _segmenter().has_word(word[cut:]):
            return _split_further(word[:cut]) + _split_further(word[cut:])
    return [word]


# Both load dictionaries, which only Chinese text should have to wait for.
@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


@cache
def _segmenter() -> Any:
    import rjieba

    return rjieba
