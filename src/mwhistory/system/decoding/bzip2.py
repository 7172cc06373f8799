"""Unpacks bzip2 on every core.

Its blocks are independent. Each begins with a mark of 48 bits, at any bit of the file, and so does a stream's end.
"""

import bz2
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, NamedTuple

from mwhistory.system.processes import usable_cores

BLOCK, END, MARK_BITS, CHECKSUM_BITS = 0x314159265359, 0x177245385090, 48, 32
READ_BYTES = 1 << 18
# Twice what a block can take.
LONGEST_BYTES = 2 << 20
MOST_THREADS = 8


class Stretch(NamedTuple):
    """The bits from one mark to the next."""

    bits: int
    length: int

    def field(self, start: int, length: int) -> int:
        if start + length > self.length:
            raise EOFError
        return self.bits >> self.length - start - length & (1 << length) - 1

    def then(self, other: "Stretch") -> "Stretch":
        return Stretch(self.bits << other.length | other.bits, self.length + other.length)

    @property
    def is_end(self) -> bool:
        return self.field(0, MARK_BITS) == END

    @property
    def checksum(self) -> int:
        return self.field(MARK_BITS, CHECKSUM_BITS)


def unpacked(file: IO[bytes]) -> Iterator[bytes]:
    """Raises as `bz2` does: EOFError if the data ends early, and OSError if it is damaged."""
    checksum, stretches = 0, _unpacked_ahead(_stretches(file))
    for stretch, ahead in stretches:
        if stretch.is_end:
            if stretch.checksum != checksum:
                raise OSError("a block is missing")
            checksum = 0
            continue
        try:
            yield ahead.result()
        except OSError:
            # Once in some terabytes, a block holds a mark by chance.
            yield _block(stretch.then(next(stretches, (Stretch(0, 0),))[0]))
        checksum = (checksum << 1 & 0xFFFFFFFF | checksum >> 31) ^ stretch.checksum


def _unpacked_ahead(stretches: Iterator[Stretch]) -> Iterator[tuple[Stretch, "Future[bytes]"]]:
    waiting: deque[tuple[Stretch, Future[bytes]]] = deque()
    with ThreadPoolExecutor(count := min(usable_cores(), MOST_THREADS)) as threads:
        for stretch in stretches:
            waiting.append((stretch, threads.submit(_block, stretch)))
            if len(waiting) > 2 * count:
                yield waiting.popleft()
        yield from waiting


def _block(stretch: Stretch) -> bytes:
    """By making it a stream of its own."""
    try:
        stream = stretch.then(Stretch(END, MARK_BITS)).then(Stretch(stretch.checksum, CHECKSUM_BITS))
        padding = -stream.length % 8
        return bz2.decompress(b"BZh9" + (stream.bits << padding).to_bytes((stream.length + padding) // 8))
    except (ValueError, EOFError):
        raise OSError("Invalid data stream") from None


def _stretches(file: IO[bytes]) -> Iterator[Stretch]:
    data, start = b"", None
    while len(data) <= LONGEST_BYTES and (more := file.read(READ_BYTES)):
        searched, data = max(len(data) - 7, 0), data + more
        for mark in _marks(data, searched):
            if start is not None and mark > start:
                yield _between(data, start, mark)
            start = max(mark, start or 0)
        if start is not None:
            data, start = data[start // 8 :], start % 8
    last = _between(data, start or 0, len(data) * 8)
    if start is None or not last.is_end:
        raise OSError("Invalid data stream") if len(data) > LONGEST_BYTES else EOFError
    # Like `bzip2`, pass over what follows the last stream, unless it is the beginning of another.
    if data[-(-(start + MARK_BITS + CHECKSUM_BITS) // 8) :].startswith(b"B"):
        raise EOFError
    yield last


def _marks(data: bytes, first_byte: int) -> list[int]:
    """At whichever bit a mark begins, it fills five whole bytes, which are quick to find."""
    found = []
    for mark in (BLOCK, END):
        for shift in range(8):
            middle = (mark << 8 - shift).to_bytes(7)[1:6]
            at = first_byte
            while (at := data.find(middle, at + 1)) > 0:
                bit = (at - 1) * 8 + shift
                if bit + MARK_BITS <= len(data) * 8 and _between(data, bit, bit + MARK_BITS).bits == mark:
                    found.append(bit)
    return sorted(found)


def _between(data: bytes, start: int, end: int) -> Stretch:
    bits = int.from_bytes(data[start // 8 : -(-end // 8)]) >> -end % 8
    return Stretch(bits & (1 << end - start) - 1, end - start)
