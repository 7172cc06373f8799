"""Files that are replaced whole or not at all, whenever the process dies."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mwhistory.errors import BadInput, Failure


def unique_name() -> str:
    """A name for a folder or file that is being written. It never reaches a row."""
    return uuid.uuid4().hex[:12]


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft path to write to, and move the draft into place if the block succeeds."""
    if path.is_dir():
        raise BadInput(f"{path} is a folder. Give the name of a file.")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{unique_name()}.draft")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: Any) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n", "utf-8")


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_text("utf-8"))
    except ValueError as error:
        raise Failure(
            f"{path} is damaged ({error}). Restore it from a backup, or delete it and redo that step."
        ) from None
