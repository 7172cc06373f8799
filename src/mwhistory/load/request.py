"""What a load is asked for, and how it reports."""

from dataclasses import dataclass
from pathlib import Path

from mwhistory.mediawiki.siteinfo import Site


@dataclass(frozen=True)
class Request:
    sources: list[str]
    wiki: str | None = None
    snapshot: str | None = None
    siteinfo: Path | Site | None = None
    table_prefix: str | None = None
    force: bool = False
    # Seconds between requests to an API, and whether to ask it only for what has changed.
    delay: float = 0
    only_changes: bool = False
    may_log_in: bool = True
    # Whether to keep the texts. If nobody has said, a source that has some gets a note.
    text: bool | None = None
