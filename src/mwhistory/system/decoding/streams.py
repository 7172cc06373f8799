"""Opens a file as a stream of UTF-8, whatever its compression and encoding. Both are told by content."""

import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from backports import zstd

from mwhistory.system.decoding import archives, bzip2
from mwhistory.system.errors import BadInput
from mwhistory.system.memory import memory_bytes

CHUNK_BYTES = 1 << 20
MAX_COMPRESSION_LAYERS = 3
LONGEST_WINDOW_BITS = 31
SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": lambda file: ChunkReader(bzip2.unpacked(file)),
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda file: ChunkReader(_unpacked_zstd(file)),
}
Advance = Callable[[int], None]


class ChunkReader(io.RawIOBase):
    """A readable file over an iterator of chunks."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        filled = 0
        while filled < len(buffer):
            if not self._rest:
                chunk = next(self._chunks, None)
                if chunk is None:
                    break
                self._rest = memoryview(chunk)
            size = min(len(buffer) - filled, len(self._rest))
            buffer[filled : filled + size] = self._rest[:size]
            self._rest = self._rest[size:]
            filled += size
        return filled


class Stream(io.BufferedReader):
    was_utf16 = False


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Start the message of any BadInput with the source at fault, so that readers need not know its name."""
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{source} {error}") from None


def members(path: Path, advance: Advance = lambda size: None) -> Iterator[tuple[str | None, Stream]]:
    """The decoded content of a file, or of each member of a 7z, ZIP or tar archive with its name."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(path.open("rb"))
        except FileNotFoundError:
            raise BadInput("does not exist. Check the path.") from None
        except OSError as error:
            raise BadInput(f"cannot be read: {error.strerror}.") from None
        if file.peek(8).startswith(SEVEN_ZIP):
            from mwhistory.system.decoding.sevenzip import archive_members  # py7zr takes long to import.

            found = archive_members(path, advance)
        elif file.peek(8).startswith(archives.ZIP):
            found = archives.zip_members(file, path, advance)
        elif archives.is_tar((stream := decoded(_chunks(file, advance))).peek(512)):
            found = archives.tar_members(stream)
        else:
            yield None, stream
            return
        yield from ((name, decoded(chunks)) for name, chunks in found if not archives.NO_DUMP.search(name))


def _chunks(file: IO[bytes], advance: Advance = lambda size: None) -> Iterator[bytes]:
    try:
        while chunk := file.read(CHUNK_BYTES):
            advance(len(chunk))
            yield chunk
    except EOFError:
        raise BadInput("is cut short: its compressed data ends early. Dump it again, or check the download.") from None
    except (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
        raise BadInput(f"is damaged and cannot be unpacked ({error}). Dump it again, or check the download.") from None


def _unpacked_zstd(file: IO[bytes]) -> Iterator[bytes]:
    """wikiteam3 packs with --long=31. A decoder holds that window of 2 GiB only as far as it has filled it."""
    head, unpacked, memory = file.peek(6)[:6], 0, memory_bytes()  # type: ignore[attr-defined]
    states_a_window = len(head) == 6 and head[0] == 0x28 and not head[4] & 0x20
    window = 1 << 10 + (head[5] >> 3) if states_a_window else 1 << LONGEST_WINDOW_BITS
    too_large = BadInput(
        f"is packed by zstd with a window of up to {window >> 20:,} MiB, which does not fit in {memory >> 20:,} MiB of "
        "memory. The file is sound. Raise MWHISTORY_MEMORY, or unpack it on a machine that has the memory."
    )
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: LONGEST_WINDOW_BITS}
    try:
        with zstd.open(file, options=options) as content:
            while chunk := content.read(CHUNK_BYTES):
                if min(window, unpacked := unpacked + len(chunk)) > memory:
                    raise too_large
                yield chunk
    except zstd.ZstdError as error:
        raise too_large if "memory" in str(error) else error from None


def _buffered(chunks: Iterator[bytes]) -> Stream:
    return Stream(ChunkReader(chunks), 1 << 16)


def decoded(chunks: Iterator[bytes]) -> Stream:
    stream = _buffered(chunks)
    for _ in range(MAX_COMPRESSION_LAYERS):
        head = stream.peek(8)
        if unpack := next((unpack for magic, unpack in DECOMPRESSORS.items() if re.match(magic, head)), None):
            stream = _buffered(_chunks(unpack(stream)))
    if encoding := _wide_encoding(stream.peek(4)[:4]):
        stream = _buffered(_transcoded(stream, encoding))
        stream.was_utf16 = True
    while stream.peek(3).startswith(codecs.BOM_UTF8):
        stream.read(3)
    return stream


def with_line_feeds(stream: Stream) -> Stream:
    """Classic Mac OS ends lines with a carriage return alone. A dump writes one that is text as an escape."""
    if b"\n" in (head := stream.peek(1)) or b"\r" not in head[:-1]:
        return stream
    return _buffered(chunk.replace(b"\r", b"\n") for chunk in _chunks(stream))


def _wide_encoding(head: bytes) -> str | None:
    if head in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if head[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    if re.fullmatch(rb"([\t-~]\0){2}", head):
        return "utf-16-le"
    return "utf-16-be" if re.fullmatch(rb"(\0[\t-~]){2}", head) else None


def _transcoded(stream: Stream, encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(_chunks(stream), encoding):
            yield text.encode()
    except UnicodeError:
        raise BadInput(f"is cut short or damaged inside its {encoding.upper()} text. Dump it again.") from None
