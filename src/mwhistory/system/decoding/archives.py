"""Streams the members of ZIP and tar archives, so that page text never lands on disk."""

import lzma
import re
import shlex
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from mwhistory.system.errors import BadInput

CHUNK_BYTES = 1 << 20
ZIP = b"PK\x03\x04"
DEFLATE64 = 9
# A backup of a whole installation has SQL and XML of MediaWiki's own, and whatever people uploaded.
NO_DUMP = re.compile(r"(^|/)(images|maintenance|extensions|skins|vendor|tests|includes|languages|__MACOSX)/|(^|/)\._")

Members = Iterator[tuple[str, Iterator[bytes]]]


def is_tar(head: bytes) -> bool:
    return head[257:265] in (b"ustar\x0000", b"ustar  \0")


def zip_members(file: IO[bytes], path: Path, advance: Callable[[int], None]) -> Members:
    with _explaining("ZIP"), zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            if member.compress_type == DEFLATE64 and not NO_DUMP.search(member.filename):
                raise BadInput(
                    "is a sound ZIP archive, packed with Deflate64 as Windows packs large files. Unpack it, and give "
                    f"what it holds: unzip {shlex.quote(str(path))}"
                )
            if not member.is_dir() and not NO_DUMP.search(member.filename):
                yield member.filename, _content("ZIP", archive.open(member))
            advance(member.compress_size)


def tar_members(stream: IO[bytes]) -> Members:
    with _explaining("tar"), tarfile.open(fileobj=stream, mode="r|", tarinfo=_WholeHeader) as archive:
        for member in archive:
            if member.isfile() and (content := archive.extractfile(member)):
                yield member.name, _content("tar", content)
    while stream.read(CHUNK_BYTES):  # The compression's checksum comes last.
        pass


class _WholeHeader(tarfile.TarInfo):
    """`tarfile` takes a header that is cut or damaged for the archive's end."""

    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> "_WholeHeader":
        try:
            return super().frombuf(buf, encoding, errors)
        except tarfile.HeaderError as error:
            if buf != bytes(tarfile.BLOCKSIZE):
                raise tarfile.ReadError(error) from None
            raise


def _content(kind: str, member: IO[bytes]) -> Iterator[bytes]:
    with _explaining(kind), member:
        while chunk := member.read(CHUNK_BYTES):
            yield chunk


@contextmanager
def _explaining(kind: str) -> Iterator[None]:
    try:
        yield
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError) as error:
        raise BadInput(
            f"is a {kind} archive that is cut short, damaged or encrypted ({error}). Check the download, or unpack it."
        ) from None
