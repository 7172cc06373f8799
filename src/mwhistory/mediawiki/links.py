"""The categories, templates, files and pages that a wikitext names, as MediaWiki's parser finds them.

Templates are not expanded, so a link in a template's argument counts, and one that a template would add does not.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import NamedTuple
from urllib.parse import unquote

from mwhistory.mediawiki import magic_words
from mwhistory.mediawiki.namespaces import Namespace, Title
from mwhistory.mediawiki.redirects import Redirects, match_head
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.titles import FILE, MEDIA, Target

TEMPLATE, CATEGORY = 10, 14
WITHOUT_SUBPAGES = (0, FILE, CATEGORY)
OPAQUE = "nowiki|pre|source|syntaxhighlight|math|chem|ce|score|hiero|timeline|templatedata|graph|mapframe|maplink"
HIDING = re.compile(
    r"<(?:!--.*?(?:-->|\Z)"
    r"|(?i:includeonly(?:\s[^<>]*)?(?<!/)>.*?(?:</includeonly\s*>|\Z)|/?(?:noinclude|onlyinclude)(?:\s[^<>]*)?/?>"
    rf"|(?P<tag>{OPAQUE})(?:\s[^<>]*?)?(?:/>|>.*?</(?P=tag)\s*>)))",
    re.S,
)
GALLERY = re.compile(r"<(?i:gallery(?:\s[^<>]*)?>(.*?)</gallery\s*>)", re.S)
# What follows `[[`. The second group is empty where a label is not closed before the next, which only a file's may.
LINK = re.compile(r"([^\[\]{}<>|\n\x7f]++)(?=\]\]|\|)(?:(?:\|(?:[^\]]++|\](?!\]))++)?(\])\]|)")
TRANSCLUSION = re.compile(r"\{\{(?<!\{\{\{)(?:\{\{)*\s*+([^\[\]{}<>|\n\x7f]++)\s*+(?:\||\}\})")
LINKED_FROM_A_FILE = re.compile(r"\|\s*link=([^\[\]{}<>|\n]++)(?=\||\]\]|$)", re.M)
FILE_WITH_A_LINK = re.compile(r"\[\[([^\[\]{}<>|\n]++)((?:\|[^\[\]|]*+)*?\|\s*link=[^\[\]|]++)(?=\||\]\])")
ADDRESS = re.compile(r"(?i)\s*(?:(?:[a-z]+:)?//|(?:mailto|news|urn|tel|sms|geo|magnet|xmpp|sips?|bitcoin):)")
# Without the wiki's interwiki map, these prefixes are taken for other wikis, unless a page's title has one.
LIKELY_INTERWIKI = re.compile(r":?\s*([a-z]{2,3}(?:-[a-z]+)*|simple|[bcdmnqsvw]|wikt|meta|species|incubator|phab)\s*:")
MOST_REMEMBERED = 100_000


class Link(NamedTuple):
    kind: str
    namespace: int
    title: str


class LinkRules:
    """How one wiki reads links. A load stores this as JSON."""

    def __init__(self, site: Site, own_prefixes: list[str] | None = None) -> None:
        """`own_prefixes` are those of its pages' titles, and are given only if its interwiki map is not known."""
        self.site, self.own_prefixes = site, own_prefixes
        self.titles = site.title_parser()
        self.redirects = Redirects(self.titles, site.redirect_words or ["#redirect"])
        self.local_words = dict(site.magic_words)

    def as_json(self) -> str:
        return json.dumps({"site": asdict(self.site), "own_prefixes": self.own_prefixes}, sort_keys=True)

    @classmethod
    def of_json(cls, text: str) -> "LinkRules":
        site, own_prefixes = (json.loads(text)[name] for name in ("site", "own_prefixes"))
        return cls(Site(**site | {"namespaces": [Namespace(*each) for each in site["namespaces"]]}), own_prefixes)

    def local_target(self, text: str, namespace: int = 0) -> Target | None:
        found = self.own_prefixes is not None and LIKELY_INTERWIKI.match(text.lstrip())
        if found and found[1] not in self.titles.numbers and found[1] not in (self.own_prefixes or ()):
            return None
        target = self.titles.parse(text, namespace)
        return target if target and target.title and not target.interwiki else None

    def template_name(self, text: str) -> str | None:
        """None for a variable or a parser function."""
        word, colon, rest = text.partition(":")
        meant = self.local_words.get(word, self.local_words.get(word.lower(), word.lower()))
        if not colon:
            is_variable = meant in magic_words.VARIABLES and word == word.upper()
            return None if is_variable or meant in magic_words.IN_ANY_CASE or word.startswith("#") else text
        if meant in magic_words.MODIFIERS:
            return self.template_name(rest.strip())
        if word.lower() in self.titles.numbers:
            return text
        # Without a siteinfo, a translated function is known only by its capitals.
        is_function = meant in magic_words.KNOWN or word.startswith("#") or (word.isupper() and not self.local_words)
        return None if is_function else text


class LinkReader:
    """For the texts of one page. A link to itself does not count, and one to a subpage starts from today's title."""

    def __init__(self, rules: LinkRules, page: Title | None) -> None:
        self._rules, self._page = rules, page
        self._known: dict[object, Link | None] = {}
        # The last text, cut at each `[[`. The next one has mostly the same pieces.
        self._pieces: dict[str, Link | None] = {}

    def links_in(self, text: str) -> set[Link]:
        found: list[Link | None] = []
        if (head := match_head(text)) and (target := self._rules.redirects.target_of(text, None)):
            is_local = not target.interwiki and self._rules.local_target(head["link"] or target.title)
            found, text = [_to_page(target) if is_local else None], text[head.end() :]
        if "<" in text:
            text = HIDING.sub(lambda each: "\x7f" if each["tag"] else "", text)
            found += [link for gallery in GALLERY.findall(text) for link in self._in_gallery(gallery)]
        if "link=" in text:
            for name, options in FILE_WITH_A_LINK.findall(text):
                found += self._linked_from(options) if (self._link(name, True) or [""])[0] == "file" else ()
        if len(known := self._known) > MOST_REMEMBERED:
            known.clear()
        pieces, templates = set(text.split("[[")[1:]), set(TRANSCLUSION.findall(text))
        for each in self._pieces.keys() - pieces:
            del self._pieces[each]
        self._pieces |= {each: self._in_piece(each) for each in pieces.difference(self._pieces)}
        known |= {each: self._template(each) for each in templates.difference(known)}
        return {*filter(None, [*found, *self._pieces.values(), *map(known.get, templates)])}

    def _in_piece(self, piece: str) -> Link | None:
        if not (found := LINK.match(piece)):
            return None
        if (parts := found.groups()) not in self._known:
            self._known[parts] = self._link(*parts)
        return self._known[parts]

    def _link(self, text: str, is_closed: object) -> Link | None:
        text = (unquote(text) if "%" in text else text).lstrip(" ")
        if ADDRESS.match(text) or not (target := self._target(text, 0)):
            return None
        is_forced = text.startswith(":")
        if target.namespace == FILE and not is_forced:
            return Link("file", FILE, target.title)
        if not is_closed or (target[:2] == self._page and not target.fragment and target.namespace != CATEGORY):
            return None
        if target.namespace == CATEGORY and not is_forced:
            return Link("category", CATEGORY, target.title)
        return Link("file", FILE, target.title) if target.namespace == MEDIA else _to_page(target)

    def _template(self, text: str) -> Link | None:
        name = self._rules.template_name(text.strip())
        target = self._target(name, TEMPLATE) if name else None
        return Link("template", target.namespace, target.title) if target and target.namespace >= 0 else None

    def _target(self, text: str, namespace: int) -> Target | None:
        if self._page and self._page.namespace not in WITHOUT_SUBPAGES and text.startswith(("/", "../")):
            path, rest = self._page.text.split("/"), text.strip()
            while rest.startswith("../"):
                path, rest = path[:-1], rest[3:]
            name = "/".join([*path, *filter(None, [rest.strip("/")])])
            return self._rules.titles.parse(name, self._page.namespace) if path else None
        return self._rules.local_target(text, namespace)

    def _in_gallery(self, gallery: str) -> Iterator[Link | None]:
        for line in gallery.split("\n"):
            name, bar, options = line.partition("|")
            if (target := self._rules.titles.parse(unquote(name), FILE)) and target.namespace == FILE:
                yield Link("file", FILE, target.title)
                yield from self._linked_from(bar + options)

    def _linked_from(self, options: str) -> list[Link | None]:
        names = [each for each in LINKED_FROM_A_FILE.findall(options) if not ADDRESS.match(each)]
        return [_to_page(target) for each in names if (target := self._rules.local_target(each))]


def _to_page(target: Target) -> Link | None:
    return Link("link", target.namespace, target.title) if target.namespace >= 0 else None
