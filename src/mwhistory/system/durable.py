"""Files that are replaced whole or not at all, whenever the process dies."""

import errno
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mwhistory.system.errors import BadInput, Failure

NO_ROOM = re.compile("|".join([*map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)), "disk is full"]))


class DiskFull(Failure):
    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(
            f"There is no room to write to {path}: {cause}. What was there is as it was. Free some space and try "
            "again: `mwhistory remove --keep N` frees what older snapshots take."
        )


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Each library tells of a full disk in a way of its own, and mostly without the path."""
    try:
        yield
    except DiskFull:
        raise
    except Exception as error:
        if cause := NO_ROOM.search(str(error)):
            raise DiskFull(path, cause[0]) from None
        raise


def require_replaceable(path: Path, own_mark: bytes, force: bool) -> None:
    """A file with content is replaced only if it starts as this command's output does."""
    if not path.exists():
        return
    if not path.is_file():
        raise BadInput(f"{path} is {'a folder' if path.is_dir() else 'no ordinary file'}. Give the name of a file.")
    with path.open("rb") as file:
        head = file.read(2_000)
    if head and not force and not re.match(own_mark, head, re.S):
        raise BadInput(
            f"{path} exists, and is not an earlier output of this command. Name a new file, or replace it with --force."
        )


def unique_name() -> str:
    """A name for a folder or file that is being written. It never reaches a row."""
    return uuid.uuid4().hex[:12]


@contextmanager
def replacing(path: Path, drafts: Path | None = None) -> Iterator[Path]:
    """Give a draft path to write to, and move the draft into place if the block succeeds."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder. Give the name of a file.")
    draft = (drafts or path.parent) / f".{unique_name()}.draft"
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with writing_to(path):
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: Any, indent: int | None = 1) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(value, indent=indent, ensure_ascii=False) + "\n", "utf-8")


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_text("utf-8"))
    except ValueError as error:
        raise Failure(
            f"{path} is damaged ({error}). Restore it from a backup, or delete it and redo that step."
        ) from None
