"""What is read in pieces gives the rows and the messages that one reader gives."""

import bz2
import io
from random import Random

import pytest
from fixtures import stored, unpacked

from mwhistory.load.xml import pieces
from mwhistory.system.decoding import bzip2
from mwhistory.system.processes import Workers

STUB = unpacked("betawiki/stub-meta-history.xml.gz")
MIDDLE = STUB.index(b"  <page>", len(STUB) // 2)
TEXT = bytes(Random(1).choices(b"a heron\n", k=450_000))
PACKED = bz2.compress(TEXT, 1)


def with_inserted(text):
    return STUB[:MIDDLE] + text + STUB[MIDDLE:]


EXPORTS = {
    "clean": STUB,
    "Windows line ends": STUB.replace(b"\n", b"\r\n"),
    "no siteinfo": STUB[: STUB.index(b"<siteinfo>")] + STUB.partition(b"</siteinfo>")[2],
    "end tags in a comment": with_inserted(b"<!--" + STUB[MIDDLE:][:30_000].replace(b"-", b"") + b"-->"),
    "pages twice": with_inserted(STUB[STUB.index(b"  <page>") : MIDDLE]),
    "broken": with_inserted(b"<page></revision>\n"),
    "cut short": STUB[:MIDDLE],
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_in_pieces_gives_what_it_gives_whole(home, load, monkeypatch, name):
    def outcome():
        said = load(EXPORTS[name])
        return said, said.status or {table: sorted(map(repr, rows)) for table, rows in stored(home).items()}

    jobs, submit = [], Workers.submit
    monkeypatch.setattr(Workers, "submit", lambda *given: jobs.append(submit(*given)) or jobs[-1])
    monkeypatch.setattr("mwhistory.load.xml.dump.usable_cores", lambda: 1)
    load(STUB)
    whole = outcome()
    assert (jobs, whole[0].status) == ([], 2 if name in ("broken", "cut short") else 0)
    monkeypatch.setattr("mwhistory.load.xml.dump.usable_cores", lambda: 2)
    monkeypatch.setattr(pieces, "PIECE_BYTES", 1)
    monkeypatch.setattr("mwhistory.load.xml.stream.FEED_BYTES", 8_000)
    assert outcome() == whole
    assert sum(bool(each.result()) for each in jobs if not (each.cancelled() or each.exception())) > 10


@pytest.mark.parametrize(
    ("packed", "text"),
    [(PACKED, TEXT), (PACKED + bz2.compress(b"") + PACKED, TEXT * 2), (PACKED + b"\0" * 9, TEXT)],
    ids=["blocks", "streams", "padded"],
)
@pytest.mark.parametrize("read_bytes", [997, 1 << 18])
def test_bzip2_block_by_block(monkeypatch, packed, text, read_bytes):
    monkeypatch.setattr(bzip2, "READ_BYTES", read_bytes)
    blocks = list(bzip2.unpacked(io.BytesIO(packed)))
    assert (b"".join(blocks) == text, len(blocks) >= 5) == (True, True)


def test_bzip2_that_is_cut_or_changed_anywhere_is_refused():
    dice = Random(1)
    for at in [*dice.sample(range(4, len(PACKED) - 1), 12), len(PACKED) - 3, len(PACKED) - 8]:
        changed = PACKED[:at] + bytes([PACKED[at] ^ 16]) + PACKED[at + 1 :]
        for damaged in (PACKED[:at], PACKED + PACKED[:at], changed):
            with pytest.raises((EOFError, OSError)):
                list(bzip2.unpacked(io.BytesIO(damaged)))
