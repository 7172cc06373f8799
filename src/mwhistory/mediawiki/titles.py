"""Reads a link's text as a title, as MediaWiki's MediaWikiTitleCodec does."""

import html
import ipaddress
import re
import unicodedata
from collections.abc import Container, Iterable
from importlib.resources import files
from typing import NamedTuple

from mwhistory.mediawiki.namespaces import Prefixes, underscored

MEDIA, SPECIAL, TALK, USER, USER_TALK, FILE, MEDIAWIKI = -2, -1, 1, 2, 3, 6, 8
ALWAYS_CAPITALISED = {SPECIAL, USER, USER_TALK, MEDIAWIKI, MEDIAWIKI + 1}
# Where the capital of i has a dot.
DOTTED_LANGUAGES = ("tr", "az", "kaa")
ENTITY = re.compile(r"&#?\w+;")
DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e]")
PREFIXED = re.compile(r"(.+?)_*:_*(.*)", re.S)
ILLEGAL = re.compile(
    r"[<>\[\]{}|\x00-\x1f\x7f]|%[0-9A-Fa-f]{2}|&[A-Za-z0-9\x80-\U0010ffff]+;|~~~|^:|(?:^|/)\.\.?(?:/|$)"
)
IPV4 = re.compile(r"((?:[0-9]{1,3}\.){3}[0-9]{1,3})(/(?:3[0-2]|[12]?[0-9]))?")
IPV6 = re.compile(r"([0-9A-Fa-f:]{2,39})(/(?:12[0-8]|1[01][0-9]|[1-9]?[0-9]))?")


class Target(NamedTuple):
    namespace: int
    title: str
    fragment: str | None = None
    interwiki: str | None = None

    @property
    def page(self) -> tuple[int, str, str | None]:
        return self.namespace, self.title, self.interwiki


def usual_interwikis() -> list[str]:
    """The prefixes that MediaWiki's installer defines."""
    return files(__package__).joinpath("interwikis.txt").read_text("utf-8").split()


def capitalised(text: str, language: str | None = None) -> str:
    """Versions differ on letters that stand for two, such as ß and ǆ. There, today's stated target decides."""
    capital = "İ" if text[:1] == "i" and language in DOTTED_LANGUAGES else text[:1].title()
    return capital + text[1:] if len(capital) == 1 else text


def canonical_address(name: str) -> str:
    """An IP address or a range as MediaWiki writes it: without leading zeros, and IPv6 in full. Other names stay."""
    if (found := IPV4.fullmatch(name)) and max(numbers := [*map(int, found[1].split("."))]) < 256:
        return ".".join(map(str, numbers)) + (found[2] or "")
    if found := IPV6.fullmatch(name):
        try:
            groups = ipaddress.IPv6Address(found[1]).exploded.split(":")
        except ValueError:
            return name
        return ":".join(f"{int(each, 16):X}" for each in groups) + (found[2] or "")
    return name


class TitleParser:
    """For one wiki. In a `case_sensitive` namespace a title may begin in lower case. A local interwiki is this wiki."""

    def __init__(
        self,
        prefixes: Prefixes,
        interwikis: Iterable[str] = (),
        local_interwikis: Iterable[str] = (),
        case_sensitive: Container[int] = (),
        language: str | None = None,
        main_page: str | None = None,
    ) -> None:
        self._main_page = underscored(main_page or "Main Page")
        self.numbers = prefixes.numbers
        self._local = {each.lower() for each in local_interwikis}
        self._interwikis = {each.lower() for each in interwikis} | self._local
        self._case_sensitive = case_sensitive
        self._language = language

    def parse(self, link: str, namespace: int = 0) -> Target | None:
        """None if it is no title. `namespace` holds unless the link has a prefix, or begins with a colon."""
        if "&" in link:
            link = unicodedata.normalize("NFC", ENTITY.sub(lambda found: html.unescape(found[0]), link))
        text = underscored(DIRECTION_MARKS.sub("", link))
        if text.startswith(":"):
            namespace, text = 0, text[1:].lstrip("_")
        if not text or "\ufffd" in text or not (split := self._without_prefixes(text, namespace)):
            return None
        namespace, interwiki, text = split
        text, _, fragment = text.partition("#")
        text = text.rstrip("_")
        is_too_long = len(text.encode(errors="replace")) > (512 if namespace == SPECIAL else 255)
        if namespace in (USER, USER_TALK):
            text = canonical_address(text)
        if ILLEGAL.search(text) or is_too_long or (not text and namespace and not interwiki):
            return None
        subject = FILE if namespace == MEDIA else namespace
        if not interwiki and (subject in ALWAYS_CAPITALISED or subject not in self._case_sensitive):
            text = capitalised(text, self._language)
        return Target(namespace, text, fragment.replace("_", " ") or None, interwiki)

    def _without_prefixes(self, text: str, namespace: int) -> tuple[int, str | None, str] | None:
        while found := PREFIXED.fullmatch(text):
            prefix, rest = found[1].lower(), found[2]
            if (number := self.numbers.get(prefix)) is not None:
                second = (inner := PREFIXED.fullmatch(rest)) and inner[1].lower()
                is_talk_of_no_page = number == TALK and (second in self.numbers or second in self._interwikis)
                return None if is_talk_of_no_page else (number, None, rest)
            if prefix not in self._interwikis:
                break
            if prefix not in self._local:
                return (0, prefix, rest[1:].lstrip("_")) if rest.startswith(":") else (namespace, prefix, rest)
            text = rest or self._main_page
        return namespace, None, text
