"""Whether a text is a redirect, and to which title, as MediaWiki reads it."""

import html
import re
import unicodedata
from collections.abc import Container, Iterable
from importlib.resources import files
from typing import NamedTuple
from urllib.parse import unquote, unquote_plus

from mwhistory.mediawiki.languages import redirect_words
from mwhistory.mediawiki.namespaces import Prefixes, underscored

# The start of a text that may be a redirect, up to the end of its target. It means the same to Python and to RE2.
HEAD = (
    r"^(?:[ \t\r\n]*(?P<word>(?:#|＃)[^ \t\r\n\[:]+)[ \t\r\n]*:?[ \t\r\n]*\[\[(?P<link>.*?)(?:\|.*?)?\]\]"
    r"|/\* #REDIRECT \*/(?P<call>mw\.loader\.load|@import url)\(.*?title=(?P<url>.*?)(?:&|\\u0026)action=raw.*\);$)"
)
MODELS_OF_CALLS = {"mw.loader.load": "javascript", "@import url": "css"}
# An extension's model may have redirects of its own kind.
KNOWN_MODELS = ("wikitext", "javascript", "css", "json", "text")
SPECIAL_NAMESPACE, TALK_NAMESPACE = -1, 1
FORBIDDEN_SPECIAL_PAGES = {"userlogout", "filepath", "mypage", "mytalk", "redirect", "mylog"}
ENTITY = re.compile(r"&#?\w+;")
DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e]")
ILLEGAL = re.compile(r"[<>\[\]{}|\x00-\x1f\x7f\ufffd]|%[0-9A-Fa-f]{2}|&\w+;|~~~|^:|(?:^|/)\.\.?(?:/|$)")
LONGEST_TITLE_BYTES = 255
match_head = re.compile(HEAD).match


class Target(NamedTuple):
    namespace: int
    title: str
    fragment: str | None = None
    interwiki: str | None = None


def word_of(text: str) -> str | None:
    """The word that makes wikitext a redirect in some language."""
    found = match_head(text)
    word = found and found["word"] and found["word"].lower()
    return word if word and word in redirect_words() else None


def usual_interwikis() -> list[str]:
    """The prefixes that MediaWiki's installer defines."""
    return files(__package__).joinpath("interwikis.txt").read_text("utf-8").split()


class Redirects:
    """Reads the redirects of one wiki. `case_sensitive` are its namespaces in which a title may begin in lower case."""

    def __init__(
        self, prefixes: Prefixes, words: Iterable[str], interwikis: Iterable[str], case_sensitive: Container[int]
    ) -> None:
        self.words = {each.lower() for each in words}
        self._prefixes = prefixes
        self._interwikis = {each.lower() for each in interwikis}
        self._case_sensitive = case_sensitive

    def target_of(self, text: str, model: str | None) -> Target | None:
        """Old versions store no model where it is the title's default."""
        if not (found := match_head(text)):
            return None
        if found["call"]:
            return self.title(unquote_plus(found["url"])) if model in (None, MODELS_OF_CALLS[found["call"]]) else None
        if model not in (None, "wikitext") or found["word"].lower() not in self.words:
            return None
        return self.title(unquote(found["link"]))

    def title(self, link: str) -> Target | None:
        link = unicodedata.normalize("NFC", ENTITY.sub(lambda found: html.unescape(found[0]), link))
        name, _, fragment = underscored(DIRECTION_MARKS.sub("", link)).partition("#")
        (namespace, text), interwiki = self._prefixes.split(name), None
        prefix, colon, rest = text.partition(":")
        prefix = prefix.rstrip("_").lower()
        if colon and namespace == 0 and prefix in self._interwikis:
            interwiki, text = prefix, rest.removeprefix(":")
        text = text.strip("_")
        is_talk_of_a_prefix = colon and namespace == TALK_NAMESPACE and prefix in self._prefixes.numbers
        is_forbidden = namespace == SPECIAL_NAMESPACE and text.partition("/")[0].lower() in FORBIDDEN_SPECIAL_PAGES
        is_illegal = ILLEGAL.search(text) or len(text.encode(errors="replace")) > LONGEST_TITLE_BYTES
        if not (text or interwiki) or is_illegal or is_forbidden or is_talk_of_a_prefix:
            return None
        if not interwiki and namespace not in self._case_sensitive and len(capital := text[0].title()) == 1:
            text = capital + text[1:]
        return Target(namespace, text, fragment.replace("_", " ") or None, interwiki)
