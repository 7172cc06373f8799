"""The folder that holds all state, its format stamp and its lock."""

import errno
import fcntl
import os
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from mwhistory.mediawiki.times import snapshot_order
from mwhistory.system.durable import read_json, write_json, writing_to
from mwhistory.system.errors import BadInput, Failure

FORMAT_VERSION = 1
DENIED = (errno.EACCES, errno.EPERM, errno.EROFS)
# Folders in which files are removed without asking.
SWEPT = ("raw", "tmp", "index", "fetched", "logs", "dbt", "spill", "metastore")


@dataclass(frozen=True)
class Home:
    root: Path
    is_sample: bool = False

    @classmethod
    def from_environment(cls, path: str | os.PathLike[str] | None = None) -> "Home":
        home = cls(Path(path or os.environ.get("MWHISTORY_HOME") or "warehouse").expanduser().resolve())
        if home.root.exists() and not home.root.is_dir():
            raise BadInput(f"{home.root} is not a folder. Point MWHISTORY_HOME at one.")
        stamp = home.root / "format.json"
        if stamp.exists() and (version := read_json(stamp)["format_version"]) > FORMAT_VERSION:
            raise BadInput(
                f"{home.root} has format version {version}, and this mwhistory reads up to {FORMAT_VERSION}. "
                "Upgrade mwhistory, or point MWHISTORY_HOME at another folder."
            )
        return home

    @property
    def sample(self) -> "Home":
        """The sample has a home of its own, so that it is never the reference for a real wiki."""
        return Home(self.root / "sample", is_sample=True)

    def or_sample(self) -> "Home":
        """This home once something is loaded or published in it, and the sample's until then."""
        return self if self.all_snapshots() else self.sample

    def to_build(self) -> "Home":
        """As `or_sample`, but a first load that is still running is not passed over."""
        if not self.all_snapshots() and (who := self.holder()) and not self._lock().is_locked:
            raise self._in_use_by(who)
        return self.or_sample()

    def record(self, kind: str, snapshot: str) -> Path:
        """The JSON file that says what is in `loads`, `published` or `verdicts` for a snapshot."""
        return self.root / kind / f"{snapshot}.json"

    def read(self, kind: str, snapshot: str) -> dict[str, Any] | None:
        record = self.record(kind, snapshot)
        return (
            {key: value for key, value in read_json(record).items() if key != "format_version"}
            if record.exists()
            else None
        )

    def write(self, kind: str, snapshot: str, fields: dict[str, Any]) -> None:
        write_json(self.record(kind, snapshot), {"format_version": FORMAT_VERSION, **fields})

    def snapshots(self, kind: str) -> list[str]:
        """The snapshots that have a record of this kind, oldest first."""
        return sorted((path.stem for path in (self.root / kind).glob("[0-9]*[0-9].json")), key=snapshot_order)

    def all_snapshots(self) -> list[str]:
        return sorted({*self.snapshots("loads"), *self.snapshots("published")}, key=snapshot_order)

    @property
    def schema(self) -> str | None:
        """The one schema whose builds publish here: the first that did. Its name is part of each table's folder."""
        stamp = self.root / "format.json"
        if stamp.exists() and (stamped := read_json(stamp).get("schema")):
            return stamped
        oldest = next(filter(None, (self.read("published", each) for each in self.snapshots("published"))), None)
        return oldest["parts"]["mediawiki_history"].split("/")[-2].partition(".")[0] if oldest else None

    def claim_for(self, schema: str) -> None:
        write_json(self.root / "format.json", {"format_version": FORMAT_VERSION, "schema": schema})

    def create(self) -> None:
        if self.is_sample:
            Home(self.root.parent).create()
        try:
            if not (self.root / "format.json").exists():
                self._require_unused()
                write_json(self.root / "format.json", {"format_version": FORMAT_VERSION})
        except OSError as error:
            raise self._unwritable(error) from None

    def _require_unused(self) -> None:
        taken = [name for name in SWEPT if any((self.root / name).glob("*"))]
        if taken and not self.all_snapshots():
            raise BadInput(
                f"{self.root} is no home yet, and has files in {taken[0]}/, which a home would clear. "
                "Point MWHISTORY_HOME at a new folder."
            )

    def holder(self) -> str | None:
        """Who has the lock, if anyone."""
        try:
            with (self.root / "lock").open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            note = self.root / "lock-holder.txt"
            return (note.exists() and note.read_text("utf-8")) or "another process"
        except OSError:
            pass
        return None

    def disk_bytes(self) -> int:
        """A file that several snapshots share counts once."""
        sizes = {}
        for folder, _, names in os.walk(self.root):
            for name in names:
                with suppress(OSError):
                    found = Path(folder, name).lstat()
                    sizes[found.st_ino] = found.st_size
        return sum(sizes.values())

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Be the home's only writer. The system frees the lock when its holder dies."""
        self.create()
        lock = self._lock()
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            raise self._in_use_by(self.holder() or "another process") from None
        except OSError as error:
            raise self._unwritable(error) from None
        try:
            if lock.lock_counter == 1:
                # Only the command's name: its arguments may hold a database password.
                command = " ".join([Path(sys.argv[0]).name, *filter(str.isalpha, sys.argv[1:2])])
                since = time.strftime("%Y-%m-%d %H:%M:%S")
                with suppress(OSError):  # `remove` must work on a full disk.
                    (self.root / "lock-holder.txt").write_text(
                        f"process {os.getpid()} (`{command}`) on {socket.gethostname()} since {since}", "utf-8"
                    )
            with writing_to(self.root):
                yield
        except OSError as error:
            if error.errno in DENIED and str(error.filename).startswith(str(self.root)):
                raise self._unwritable(error) from None
            raise
        finally:
            lock.release()

    def _lock(self) -> BaseFileLock:
        return FileLock(self.root / "lock", is_singleton=True, thread_local=False)

    def _in_use_by(self, who: str) -> Failure:
        return Failure(f"{self.root} is in use by {who}. Wait for it to end, or use another MWHISTORY_HOME.")

    def _unwritable(self, error: OSError) -> BadInput:
        return BadInput(
            f"Cannot write to {self.root}: {error.strerror}. Make it writable, or set MWHISTORY_HOME to another "
            "folder, such as a copy of it. What is published there can be read as it is."
        )
