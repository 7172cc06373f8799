"""What a folder of Parquet files held when it was stored, and how it differs now."""

import zlib
from collections.abc import Iterator
from hashlib import file_digest
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.system.storage import Stored, files_under, is_remote, reading

CHUNK_BYTES = 4 << 20

# Each file's size and CRC-32, by name. A cluster's storage keeps checksums of its own, so its files get none.
Inventory = dict[str, list]


def take_inventory(location: str) -> Inventory:
    return {
        each.name: [each.size, None if is_remote(location) else _checksum(each.location)]
        for each in files_under(location)
    }


def faults_in(location: str, recorded: Inventory | None, is_thorough: bool) -> Iterator[str]:
    """Sizes are compared, and if `is_thorough` every byte is read. Without a record, the files must be readable."""
    found = {each.name: each.size for each in files_under(location)}
    if not found:
        yield f"The files of {location} are gone"
        return
    for name in sorted({*found, *(recorded or ())}):
        size, checksum = (recorded or {}).get(name, (None, None))
        file = f"{location}/{name}"
        if name not in found:
            yield f"{file} is missing"
        elif recorded and size is None:
            if name.endswith(".parquet"):
                yield f"{file} does not belong there"
        elif recorded and size != found[name]:
            yield f"{file} is damaged: it has {found[name]:,} bytes, and had {size:,}"
        elif is_thorough and checksum is not None:
            if checksum != _checksum(file):
                yield f"{file} is damaged: its checksum has changed"
        elif (is_thorough or not recorded) and not _is_readable(file, is_thorough):
            yield f"{file} is damaged: it cannot be read as Parquet"


def _checksum(location: str) -> int:
    checksum = 0
    with reading(location) as file:
        while chunk := file.read_buffer(CHUNK_BYTES):
            checksum = zlib.crc32(chunk, checksum)
    return checksum


def _is_readable(location: str, is_thorough: bool) -> bool:
    with reading(location) as file:
        try:
            parquet = pq.ParquetFile(file)
            if is_thorough:
                for _ in parquet.iter_batches():
                    pass
        except (pa.ArrowException, OSError):
            return False
    return True


def described(file: Stored) -> dict[str, Any]:
    """An input, for whoever wants to make the same rows again."""
    checksum = None
    if not is_remote(file.location):
        with Path(file.location).open("rb") as content:
            checksum = file_digest(content, "sha256").hexdigest()
    return {"name": file.name, "size": file.size, "sha256": checksum}
