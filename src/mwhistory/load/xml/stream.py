"""Streams the elements of a MediaWiki XML export, in flat memory and with nothing fetched from outside."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeAlias

from lxml import etree

from mwhistory.load.xml.characters import allowed
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

MAX_ELEMENT_BYTES = 128 << 20
MAX_TAGS = 100_000
MAX_ATTRIBUTES = 2_000_000
# A page's own fields come first, and are read at its end.
CHILDREN_KEPT = 16
FEED_BYTES = 1 << 16
WAY_OUT = "Export it again, or check the download."
# `upload` is listed only so that it is freed: it can hold a whole file.
ELEMENTS = ["{*}siteinfo", "{*}page", "{*}revision", "{*}logitem", "{*}upload"]
PROLOG = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.S)
WIDE_DECLARATION = re.compile(rb"""\A<\?xml[^>]*encoding=["'](?:utf-?(?:16|32)|ucs-|unicode)[^>]*>""", re.I)
# What dumpBackup.php reports, which a terminal mixes into the export. Between elements it does no harm.
PROGRESS_LINE = rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d: [^<>\r\n]*\[max \d*\]\s*"
LAST_PROGRESS = re.compile(rb"(</mediawiki>\s*)(?:" + PROGRESS_LINE + rb")+\Z")
OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf-?8)""", re.I)

Element: TypeAlias = etree._Element


class _Record:
    """What the parser holds of a revision or a log item that has yet to end."""

    size = tags = attributes = 0

    def grow(self, chunk: bytes) -> None:
        self.size += len(chunk)
        self.tags += chunk.count(b"<")
        self.attributes += min(chunk.count(b"="), (chunk.count(b'"') + chunk.count(b"'")) // 2)
        for found, limit, what in (
            (self.size, MAX_ELEMENT_BYTES, f"{MAX_ELEMENT_BYTES >> 20} MiB"),
            (self.tags, MAX_TAGS, f"{MAX_TAGS:,} tags"),
            (self.attributes, MAX_ATTRIBUTES, f"{MAX_ATTRIBUTES:,} attributes"),
        ):
            if found > limit:
                raise BadInput(f"has an element of over {what}, which is the limit: no wiki holds one. {WAY_OUT}")


def root_tag(head: bytes) -> bytes:
    """The start of a document from its first tag on."""
    return PROLOG.sub(b"", head, count=1)


def chunks_of(stream: Stream) -> Iterator[bytes]:
    """The document in chunks that a parser takes."""
    # The stream is UTF-8 by now, even if its declaration says UTF-16.
    head = WIDE_DECLARATION.sub(b"", stream.read(FEED_BYTES).lstrip())
    if root_tag(head).startswith(b"<!"):
        raise BadInput(f"has a DOCTYPE, which no MediaWiki export has. Entities are never expanded. {WAY_OUT}")
    chunks = _without_last_progress(chain([head], iter(lambda: stream.read(FEED_BYTES), b"")))
    return chunks if OTHER_ENCODING.match(head) else allowed(chunks)


def _without_last_progress(chunks: Iterator[bytes]) -> Iterator[bytes]:
    held: deque[bytes] = deque()
    for chunk in chunks:
        held.append(chunk)
        if len(held) > 2:
            yield held.popleft()
    yield LAST_PROGRESS.sub(rb"\1", b"".join(held))


class Parser:
    def __init__(self) -> None:
        self._parser = etree.XMLPullParser(
            events=["end"], tag=ELEMENTS, resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True,
            remove_comments=True, remove_pis=True, collect_ids=False,
        )  # fmt: skip
        self._record = _Record()

    def feed(self, data: bytes) -> Iterator[Element]:
        """Each siteinfo, revision, page and logitem that ends in these bytes. It is freed after its turn."""
        for start in range(0, len(data), FEED_BYTES):
            chunk, has_ended = data[start : start + FEED_BYTES], False
            try:
                self._parser.feed(chunk)
            except etree.XMLSyntaxError as error:
                raise BadInput(f"is not well-formed XML: {error.msg}. {WAY_OUT}") from None
            for _, element in self._parser.read_events():
                has_ended = has_ended or len(list(islice(element.iterancestors(), 3))) < 3
                yield element
                _free(element)
            if has_ended:
                self._record = _Record()
            else:
                self._record.grow(chunk)

    def skip(self, lines: int) -> None:
        """Between two records: count lines that were read elsewhere, so that messages name the right ones."""
        self._parser.feed(b"<!--" + b"\n" * lines + b"-->")

    def close(self) -> None:
        try:
            self._parser.close()
        except etree.XMLSyntaxError as error:
            raise BadInput(f"is cut short: it ends (line {error.lineno:,}) before </mediawiki>. {WAY_OUT}") from None


def _free(element: Element) -> None:
    # The element itself stays until the next of its kind has ended: the parser may still point at it.
    previous, parent = element.getprevious(), element.getparent()
    if previous is None or parent is None:
        return
    if previous.tag == element.tag:
        parent.remove(previous)
    else:
        del parent[CHILDREN_KEPT : parent.index(element)]
