"""Cuts an export into pieces of whole records, for other processes to read.

A cut is only a guess, as what looks like a record's end may be text. A piece that a worker cannot read by itself, for
whatever reason, is read where the whole document is, and so all messages come from there.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mwhistory.load.xml.records import Batch, Records
from mwhistory.load.xml.stream import OTHER_ENCODING
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.system.errors import BadInput

PIECE_BYTES = 2 << 20
# A page that is longer is not handed to a worker, which would have to hold all of it.
LONGEST_PIECE_BYTES = 16 << 20
# A worker's document has no XML namespace, so it could not tell the export's own from another.
DECLARATION = re.compile(rb"<[^<>]*?\sxmlns\s*=")
ENDINGS = [end + line_end for end in (b"</page>", b"</logitem>") for line_end in (b"\n", b"\r\n")]


class Piece(NamedTuple):
    data: bytes
    # The end tag and the line end that `data` ends with, if it was cut after a record.
    ending: bytes


def pieces(chunks: Iterator[bytes]) -> Iterator[Piece]:
    held, size, can_be_cut = list[bytes](), 0, None
    # The first piece is short: no worker can begin before its <siteinfo> is read.
    is_first = True
    for chunk in chunks:
        if can_be_cut is None:
            can_be_cut = not OTHER_ENCODING.match(chunk)
        size += len(chunk)
        at, ending = (
            max((chunk.rfind(each), each) for each in ENDINGS) if size >= PIECE_BYTES or is_first else (-1, b"")
        )
        if can_be_cut and at >= 0:
            yield Piece(b"".join([*held, chunk[: at + len(ending)]]), ending)
            held = [chunk[at + len(ending) :]]
            size, is_first = len(held[0]), False
        elif size >= LONGEST_PIECE_BYTES:
            yield Piece(b"".join([*held, chunk]), b"")
            held, size = [], 0
        else:
            held.append(chunk)
    yield Piece(b"".join(held), b"")


def read_piece(data: bytes, prefixes: Prefixes, keeps_texts: bool = False) -> Batch | None:
    """None unless it is whole records that tell nothing new of the wiki."""
    if b"xmlns" in data and DECLARATION.search(data):
        return None
    records = Records(site := Site(), site, prefixes, keeps_texts)
    try:
        records.read(b"<mediawiki>" + data + b"</mediawiki>")
        records.parser.close()
        return records.take_batch() if records.site is site else None
    except BadInput:
        return None
