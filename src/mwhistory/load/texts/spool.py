"""Holds texts in the order of their source, until the tables tell which are to be kept, and in what order."""

import os
import tempfile
from array import array
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

CODEC = "lz4_raw"


class Spool:
    """Its file has no name, so a text that turns out to be hidden is not left behind, however the load ends."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._codec = pa.Codec(CODEC)
        self._index = {name: array("q") for name in ("key", "start", "packed", "size")}

    def __len__(self) -> int:
        return len(self._index["key"])

    def add(self, texts: Iterable[tuple[int, bytes]]) -> None:
        """The key is the id of a revision, or of a row of `text`."""
        for key, text in texts:
            start, packed = self._file.tell(), self._codec.compress(text)
            self._file.write(packed)
            for column, value in zip(self._index.values(), (key, start, len(packed), len(text)), strict=True):
                column.append(value)

    def index(self) -> pa.Table:
        self._file.flush()
        return pa.table(
            {
                name: pa.Array.from_buffers(pa.int64(), len(column), [None, pa.py_buffer(column)])
                for name, column in self._index.items()
            }
        )

    def read(self, start: int, packed: int, size: int) -> bytes:
        return self._codec.decompress(os.pread(self._file.fileno(), packed, start), size, asbytes=True) if size else b""

    def close(self) -> None:
        self._file.close()
