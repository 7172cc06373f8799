"""Streams the elements of a MediaWiki XML export, in flat memory and with nothing fetched from outside."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import TypeAlias

from lxml import etree

from mwhistory.errors import BadInput
from mwhistory.load.shared.streams import Stream
from mwhistory.load.xml.characters import allowed

MAX_ELEMENT_BYTES = 128 << 20
FEED_BYTES = 1 << 16
WAY_OUT = "Export it again, or check the download."
# `upload` is listed only so that it is freed: it can hold a whole file.
ELEMENTS = ["{*}siteinfo", "{*}page", "{*}revision", "{*}logitem", "{*}upload"]
PROLOG = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.S)
WIDE_DECLARATION = re.compile(rb"""\A<\?xml[^>]*encoding=["'](?:utf-?(?:16|32)|ucs-|unicode)[^>]*>""", re.I)
OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf-?8)""", re.I)

Element: TypeAlias = etree._Element


def root_tag(head: bytes) -> bytes:
    """The start of a document from its first tag on."""
    return PROLOG.sub(b"", head, count=1)


def elements(stream: Stream) -> Iterator[Element]:
    """Each siteinfo, revision, page and logitem once it has ended. Its content is freed after its turn."""
    # The stream is UTF-8 by now, even if its declaration says UTF-16.
    head = WIDE_DECLARATION.sub(b"", stream.read(FEED_BYTES).lstrip())
    if root_tag(head).startswith(b"<!"):
        raise BadInput(f"has a DOCTYPE, which no MediaWiki export has. Entities are never expanded. {WAY_OUT}")
    parser = etree.XMLPullParser(
        events=["end"], tag=ELEMENTS, resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True,
        remove_comments=True, remove_pis=True, collect_ids=False,
    )  # fmt: skip
    chunks: Iterator[bytes] = chain([head], iter(lambda: stream.read(FEED_BYTES), b""))
    pending = 0
    try:
        for chunk in chunks if OTHER_ENCODING.match(head) else allowed(chunks):
            parser.feed(chunk)
            pending += len(chunk)
            for _, element in parser.read_events():
                pending = 0
                yield element
                _free(element)
            if pending > MAX_ELEMENT_BYTES:
                raise BadInput(f"has an element of over {MAX_ELEMENT_BYTES >> 20} MiB, which no wiki holds. {WAY_OUT}")
    except etree.XMLSyntaxError as error:
        raise BadInput(f"is not well-formed XML: {error.msg}. {WAY_OUT}") from None
    try:
        parser.close()
    except etree.XMLSyntaxError as error:
        raise BadInput(f"is cut short: it ends (line {error.lineno:,}) before </mediawiki>. {WAY_OUT}") from None


def _free(element: Element) -> None:
    # The element itself stays until the next of its kind has ended: the parser may still point at it.
    previous, parent = element.getprevious(), element.getparent()
    if previous is not None and parent is not None and previous.tag == element.tag:
        parent.remove(previous)
