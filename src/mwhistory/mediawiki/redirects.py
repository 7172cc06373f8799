"""Whether a text is a redirect, and to which title, as MediaWiki reads it."""

import re
import unicodedata
from collections.abc import Iterable
from urllib.parse import unquote, unquote_plus

from mwhistory.mediawiki.languages import redirect_words
from mwhistory.mediawiki.titles import SPECIAL, Target, TitleParser

# The start of a text that may be a redirect, up to the end of its target.
HEAD = (
    r"^(?:[ \t\r\n]*(?P<word>(?:#|＃)[^ \t\r\n\[:]+)[ \t\r\n]*:?[ \t\r\n]*\[\[(?P<link>.*?)(?:\|.*?)?\]\]"
    r"|/\* #REDIRECT \*/(?P<call>mw\.loader\.load|@import url)\(.*?title=(?P<url>.*?)(?:&|\\u0026)action=raw.*\);$"
    r"|return require \[\[(?P<module>.*?)\]\]$)"
)
MODELS_OF_CALLS = {"mw.loader.load": "javascript", "@import url": "css"}
# Another extension's model may have redirects of its own kind.
KNOWN_MODELS = ("wikitext", "javascript", "css", "json", "text", "Scribunto")
FORBIDDEN_SPECIAL_PAGES = {"userlogout", "logout", "filepath", "mypage", "mytalk", "redirect", "mylog"}
match_head = re.compile(HEAD).match


def word_of(text: str) -> str | None:
    """The word that makes wikitext a redirect in some language."""
    found = match_head(text)
    word = found and found["word"] and found["word"].lower()
    return word if word and word in redirect_words() else None


def link_in(text: str, model: str | None) -> str | None:
    """What a text would redirect to, whatever its word. Old versions store no model where it is the title's default."""
    if not (found := match_head(text)):
        return None
    if found["call"]:
        return unquote_plus(found["url"]) if model in (None, MODELS_OF_CALLS[found["call"]]) else None
    if found["module"]:
        return found["module"] if model == "Scribunto" else None
    if not found["word"] or model not in (None, "wikitext"):
        return None
    return unquote(found["link"].lstrip(":")) if "%" in found["link"] else found["link"]


class Redirects:
    """Reads the redirects of one wiki."""

    def __init__(self, titles: TitleParser, words: Iterable[str]) -> None:
        self.words = {each.lower() for each in words}
        self.titles = titles

    def target_of(self, text: str, model: str | None) -> Target | None:
        found, link = match_head(text), link_in(text, model)
        if not found or link is None or (found["word"] and found["word"].lower() not in self.words):
            return None
        if not (target := self.titles.parse(unicodedata.normalize("NFC", link))) or not target.title:
            return None
        is_forbidden = target.namespace == SPECIAL and target.title.partition("/")[0].lower() in FORBIDDEN_SPECIAL_PAGES
        return None if is_forbidden else target
