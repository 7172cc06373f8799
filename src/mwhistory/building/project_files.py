"""The dbt project's files, and dbt's parse of them, which is kept in the user's cache for every new home."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from platformdirs import user_cache_path

from mwhistory.system.durable import replacing
from mwhistory.system.project import PROJECT_DIR

PARSE = "partial_parse.msgpack"
FOLDERS = ["models", "macros", "snapshots", "analyses", "tests/generic", "tests/singular"]


def project_text() -> bytes:
    files = [*PROJECT_DIR.glob("*.yml"), *PROJECT_DIR.glob("tests/*.sql")]
    files += [path for folder in FOLDERS for path in (PROJECT_DIR / folder).rglob("*.*")]
    return b"".join(path.read_bytes() for path in sorted(files) if path.suffix in (".sql", ".py", ".yml", ".yaml"))


def reads_var(text: bytes, name: str) -> bool:
    return bool(re.search(rb"var\(\s*['\"]" + name.encode() + rb"['\"]", text))


@contextmanager
def shared_parse(target_path: Path, target: str | None) -> Iterator[None]:
    """dbt checks a parse against the files, the profile and the vars, so a stale one only costs time."""
    key = sha256(os.fsencode(f"{PROJECT_DIR} {target}")).hexdigest()[:16]
    cached, own = user_cache_path("mwhistory") / "parsed" / f"{key}.msgpack", target_path / PARSE
    with suppress(OSError):
        _copy(cached, own)
    before = own.stat().st_mtime_ns if own.exists() else None
    try:
        yield
    finally:
        with suppress(OSError):
            if own.stat().st_mtime_ns != before:
                _copy(own, cached)


def _copy(source: Path, target: Path) -> None:
    with replacing(target) as draft:
        shutil.copyfile(source, draft)
