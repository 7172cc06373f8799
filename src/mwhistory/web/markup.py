"""A digest as Markdown or wikitext. Whatever users wrote stays text in both."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from mwhistory.mediawiki.titles import ILLEGAL
from mwhistory.system.words import printable
from mwhistory.web.digest import Cell, Digest
from mwhistory.web.views import Links

MARK = "<!-- A digest by mwhistory -->"
PLAIN = re.compile(r"(?:[+-]?[0-9][0-9,: -]*)?")


def as_markdown(digests: list[Digest], links: Links) -> Iterator[str]:
    def escaped(text: str) -> str:
        """A backslash would not keep a forum from linking an address or notifying an @name, so those get a joiner."""
        text = _one_line(text)
        joined = re.sub(r"(?<=[@#])(?=\w)|(?<=:)(?=//)|(?<=\bwww)(?=\.)", "\u2060", text)
        return text if PLAIN.fullmatch(text) else re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", joined)

    def cell(wiki: str, given: Cell) -> str:
        address = given.title and links.of(wiki).on_wiki(given.title)
        return f"[{escaped(given.text)}]({quote(address, safe=':/?=&%,')})" if address else escaped(given.text)

    yield MARK
    for wiki, introduction, sections in digests:
        yield from ("", f"# What is new on {escaped(wiki)}", "", introduction)
        for heading, header, rows, note in sections:
            yield from ("", f"## {heading}")
            yield from ("", f"| {' | '.join(header)} |", "|---" * len(header) + "|") if rows else ()
            yield from (f"| {' | '.join(cell(wiki, each) for each in row)} |" for row in rows)
            yield from ("", note) if note else ()


def as_wikitext(digests: list[Digest], links: Links) -> Iterator[str]:
    def inert(text: str) -> str:
        text = _one_line(text)
        escaped = re.sub(r"[&<>~]", lambda each: f"&#{ord(each[0])};", text)
        return text if PLAIN.fullmatch(text) else f"<nowiki>{escaped}</nowiki>"

    def cell(given: Cell) -> str:
        is_a_title = given.title and not ILLEGAL.search(given.title) and not re.search(r"''|__|#", given.title)
        return f"[[:{given.title}|{inert(given.text)}]]" if is_a_title else inert(given.text)

    yield MARK
    for wiki, introduction, sections in digests:
        yield from (f"== What is new on {inert(wiki)} ==", introduction)
        for heading, header, rows, note in sections:
            yield from ("", f"=== {heading} ===")
            yield from ('{| class="wikitable"', "! " + " !! ".join(header)) if rows else ()
            for row in rows:
                yield from ("|-", "| " + " || ".join(map(cell, row)))
            yield from ["|}"] * bool(rows) + ([note] if note else [])


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())
