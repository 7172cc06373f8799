"""Reads the files of an XML export, each into a part, on every core."""

from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Future
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.texts.spool import Spool
from mwhistory.load.xml.idset import IdSet
from mwhistory.load.xml.joining import Part
from mwhistory.load.xml.pieces import Piece, pieces, read_piece
from mwhistory.load.xml.records import Batch, Records
from mwhistory.load.xml.stream import chunks_of
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.processes import Workers, usable_cores

# One process cannot unpack and cut a file for more.
MOST_WORKERS = 8
BYTES_AHEAD_PER_WORKER = 6 << 20
PREFIXES = {"revision": "rev", "logging": "log"}


class XmlDump:
    """A revision or log item that a file repeats counts once."""

    def __init__(self, folder: Path, site: Site, keeps_texts: bool = False, cores: int | None = None) -> None:
        self.spool = Spool(folder) if keeps_texts else None
        self.site = Site()
        self.has_parent_ids = False
        self.invalid_texts = 0
        self.parts: list[Part] = []
        self.repeats: set[str] = set()
        self._folder = folder
        self._given_site = site
        self._seen: defaultdict[str, IdSet] = defaultdict(IdSet)
        self._seen_in_any: defaultdict[str, IdSet] = defaultdict(IdSet)
        self._workers = Workers(min(cores or usable_cores(), MOST_WORKERS))

    def read(self, stream: Stream) -> None:
        self.parts.append(Part(RawWriter(self._folder / str(len(self.parts)))))
        self._seen.clear()
        records, is_between_records = Records(self.site, self._given_site, None, self.spool is not None), False
        for piece, prefixes, ahead in self._read_ahead(pieces(chunks_of(stream)), records):
            is_usable = is_between_records and prefixes is records.prefixes
            if is_usable and ahead and (batch := ahead.result()):
                records.parser.skip(piece.data.count(b"\n"))
            else:
                records.read(piece.data.removesuffix(piece.ending))
                is_between_records = records.read(piece.ending)
                batch = records.take_batch()
            self._keep(batch)
        records.parser.close()
        self.site = records.site

    def close(self) -> None:
        self._workers.close()
        for part in self.parts:
            part.writer.close()

    def _read_ahead(
        self, all_pieces: Iterator[Piece], records: Records
    ) -> Iterator[tuple[Piece, Prefixes, "Future[Batch | None] | None"]]:
        """Each piece in its order, with the prefixes that a worker was given for it, and its result."""
        waiting: deque[tuple[Piece, Prefixes, Future[Batch | None] | None]] = deque()
        follows_a_cut = False
        for piece in all_pieces:
            is_whole = follows_a_cut and piece.ending and self._workers.count > 1
            ahead = (
                self._workers.submit(read_piece, piece.data, records.prefixes, records.keeps_texts)
                if is_whole
                else None
            )
            waiting.append((piece, records.prefixes, ahead))
            follows_a_cut = bool(piece.ending)
            room = self._workers.count * BYTES_AHEAD_PER_WORKER
            while waiting and (not waiting[0][2] or sum(len(each.data) for each, _, _ in waiting) > room):
                yield waiting.popleft()
        yield from waiting

    def _keep(self, batch: Batch) -> None:
        part = self.parts[-1]
        part.marks_redirects |= batch.marks_redirects
        if self.spool is not None:
            self.spool.add(batch.texts)
        for table, rows in batch.tables.items():
            if prefix := PREFIXES.get(table):
                rows = rows.filter(self._seen[table].add(rows[f"{prefix}_id"].to_numpy()))
                # If another file has had a row, the two are compared later.
                if not self._seen_in_any[table].add(rows[f"{prefix}_id"].to_numpy()).all():
                    self.repeats.add(table)
                self._keep_users(rows.select([f"{prefix}_user", f"{prefix}_user_text"]))
            if table == "revision":
                self.has_parent_ids |= (pc.max(rows["rev_parent_id"]).as_py() or 0) > 0
            self.invalid_texts += sum(map(_count_replaced, rows.columns))
            part.writer.write(table, dict(zip(rows.column_names, rows.columns, strict=True)))

    def _keep_users(self, authors: pa.Table) -> None:
        named = authors.drop_null()
        named = named.filter(pc.greater(named[0], 0))
        if ids_and_names := named.filter(self._seen["user"].add(named[0].to_numpy())):
            self.parts[-1].writer.write("user", {"user_id": ids_and_names[0], "user_name": ids_and_names[1]})


def _count_replaced(column: pa.ChunkedArray) -> int:
    """Not at a text's end: old versions cut comments by bytes, inside a character."""
    if column.type != pa.string():
        return 0
    suspects = column.filter(pc.match_substring(column, "\ufffd"))
    return sum("\ufffd" in each[:-1] for each in suspects.to_pylist())
