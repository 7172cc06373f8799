"""What counts as a word in a page's text. Markup is what lies between words."""

import re
from collections.abc import Iterator
from operator import methodcaller

import regex

WITHOUT_SPACES = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}ーｰ"
OF_A_WORD = r"[\p{L}\p{N}\p{M}]"
ANY_WORD = regex.compile(rf"[{OF_A_WORD}--[{WITHOUT_SPACES}]]+|{OF_A_WORD}", regex.VERSION1)
# Most texts have no combining mark and no script without spaces, and this finds the same words there in half the time.
PLAIN_WORD = re.compile(r"[^\W_]+")
NOT_PLAIN = re.compile(r"[^\x00-\u02ff\u0370-\u0482\u048a-\u052f\u2010-\u205f]")


def words_in(text: str) -> list[str]:
    """Without case."""
    found = _pattern(text).findall(text)
    return " ".join(found).casefold().split(" ") if found else []


def word_spans(text: str) -> Iterator[tuple[int, int]]:
    return map(methodcaller("span"), _pattern(text).finditer(text))


def _pattern(text: str) -> re.Pattern[str]:
    return PLAIN_WORD if text.isascii() or not NOT_PLAIN.search(text) else ANY_WORD
