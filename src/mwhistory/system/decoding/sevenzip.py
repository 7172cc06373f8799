"""Streams the members of a 7z archive, so that page text never lands on disk."""

import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import py7zr
from py7zr.io import NullIO, Py7zIO, WriterFactory

from mwhistory.system.errors import BadInput

# py7zr would unpack 128 MB at a time, whatever the memory. It has no option for that.
py7zr.py7zr.get_memory_limit = lambda: 1 << 20


class _Pipe(NullIO, WriterFactory):
    """py7zr pushes its output, and readers pull theirs: a bounded queue joins the two."""

    def __init__(self) -> None:
        self.items: queue.Queue[str | bytes | Exception | None] = queue.Queue(maxsize=2)
        self.abandoned = False

    def create(self, filename: str) -> Py7zIO:
        self.put(filename)
        return self

    def write(self, data: bytes | bytearray) -> int:
        self.put(bytes(data))
        return len(data)

    def put(self, item: str | bytes | Exception | None) -> None:
        while not self.abandoned:
            with suppress(queue.Full):
                return self.items.put(item, timeout=0.1)
        raise BrokenPipeError

    def extract(self, path: Path) -> None:
        with suppress(BrokenPipeError):
            try:
                # Given an open file, py7zr extracts the members one after another.
                with path.open("rb") as file, py7zr.SevenZipFile(file) as archive:
                    archive.extractall(factory=self)
            except Exception as error:  # py7zr has no common base class for what a damaged archive raises.
                self.put(error)
            self.put(None)


def archive_members(path: Path, advance: Callable[[int], None]) -> Iterator[tuple[str, Iterator[bytes]]]:
    pipe = _Pipe()
    threading.Thread(target=pipe.extract, args=[path], daemon=True).start()

    def take() -> str | bytes | None:
        item = pipe.items.get()
        if isinstance(item, Exception):
            raise BadInput(f"is a 7z archive that is cut short, damaged or encrypted ({item!r}). Check the download.")
        return item

    name: str | bytes | None = None

    def content() -> Iterator[bytes]:
        nonlocal name
        while isinstance(name := take(), bytes):
            yield name

    try:
        name = take()
        while isinstance(name, str):
            chunks = content()
            yield name, chunks
            for _ in chunks:
                pass
        advance(path.stat().st_size)
    finally:
        pipe.abandoned = True
