"""The format of the raw table `page_texts`. A row holds some texts of one page, in order, compressed together."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from backports import zstd

from mwhistory.mediawiki.tables import arrow_schema

PART_BYTES = 16 << 20
# Smaller parts are left to Parquet, which compresses those of many pages together.
LEAST_PACKED_BYTES = 16 << 10
ROW_GROUP_BYTES = 8 << 20
# The window reaches back over the longest text that MediaWiki takes by default, and the one before it.
PACKING: dict[int, int] = {zstd.CompressionParameter.compression_level: 3, zstd.CompressionParameter.window_log: 23}


class Part(NamedTuple):
    page_id: int
    number: int
    revisions: list[int]
    # Of each text, in bytes of UTF-8. `data` is packed by zstd if it is shorter than they are together.
    sizes: list[int]
    data: bytes

    def texts(self) -> Iterator[tuple[int, str]]:
        data = self.data if len(self.data) == sum(self.sizes) else zstd.decompress(self.data)
        for revision, (start, end) in zip(self.revisions, pairwise([0, *accumulate(self.sizes)]), strict=True):
            yield revision, data[start:end].decode()


def write_page_texts(file: Path, texts: Iterable[tuple[int, int, bytes]]) -> int:
    """Takes each text with its page and its revision, in order. Gives the number of texts, and with none no file."""
    schema, written = arrow_schema("page_texts"), 0
    file.parent.mkdir(parents=True, exist_ok=True)
    options = {"compression": "zstd", "use_dictionary": False, "write_statistics": ["tx_page"]}
    with pq.ParquetWriter(file, schema, **options) as writer:
        for parts in _row_groups(_parts(texts)):
            writer.write_table(pa.table([*map(list, zip(*parts, strict=True))], schema=schema))
            written += sum(len(each.revisions) for each in parts)
    if not written:
        file.unlink()
    return written


def read_page_texts(folder: Path, page_id: int | None = None) -> Iterator[tuple[int, str]]:
    """Each revision with its text, from the folder of a load: of one page, or of all."""
    if not (folder / "page_texts.parquet").exists():
        return
    file = pq.ParquetFile(folder / "page_texts.parquet")
    for group in range(file.num_row_groups):
        pages = file.metadata.row_group(group).column(0).statistics
        if page_id is None or pages.min <= page_id <= pages.max:
            for part in map(Part, *file.read_row_group(group).to_pydict().values()):
                yield from part.texts() if page_id in (None, part.page_id) else ()


def _parts(texts: Iterable[tuple[int, int, bytes]]) -> Iterator[Part]:
    page, number, held, size = None, 0, dict[int, bytes](), 0

    def packed() -> Part:
        data = b"".join(held.values())
        smaller = zstd.compress(data, options=PACKING) if size >= LEAST_PACKED_BYTES else data
        return Part(page or 0, number, [*held], [*map(len, held.values())], min(data, smaller, key=len))

    for page_id, revision, text in texts:
        if held and (page_id != page or size >= PART_BYTES):
            yield packed()
            number, held, size = number + 1 if page_id == page else 0, {}, 0
        page, held[revision], size = page_id, text, size + len(text)
    if held:
        yield packed()


def _row_groups(parts: Iterable[Part]) -> Iterator[list[Part]]:
    group, size = [], 0
    for part in parts:
        group.append(part)
        if (size := size + len(part.data) + 100) >= ROW_GROUP_BYTES:
            yield group
            group, size = [], 0
    if group:
        yield group
