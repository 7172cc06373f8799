"""Loads sources into a snapshot: all of them, or nothing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mwhistory.errors import BadInput
from mwhistory.home import Home
from mwhistory.load import layout
from mwhistory.load.loads import Load, commit, drafting
from mwhistory.load.site_tables import checked_wiki_name
from mwhistory.load.streams import Advance
from mwhistory.load.wikifiles import WikiFiles, is_url
from mwhistory.times import snapshot_end


@dataclass(frozen=True)
class Request:
    sources: list[str]
    wiki: str | None = None
    snapshot: str | None = None
    siteinfo: Path | None = None
    table_prefix: str | None = None

    def size(self) -> int:
        return sum(Path(each).stat().st_size for each in self.sources if not is_url(each) and Path(each).is_file())


def load(
    home: Home, request: Request, warn: Callable[[str], None] = print, advance: Advance = lambda size: None
) -> tuple[str, dict[str, Load]]:
    """Give the snapshot, and the wikis that were loaded into it."""
    try:
        if request.snapshot is not None:
            snapshot_end(request.snapshot)
        if request.wiki is not None:
            checked_wiki_name(request.wiki)
        folders = [Path(each) for each in request.sources if not is_url(each) and Path(each).is_dir()]
        with drafting(home) as drafts:
            if folders:
                snapshot, loads = _register_layout(folders[0], request, drafts, warn)
            else:
                snapshot, loads = _copy_wiki(request, WikiFiles(drafts, advance, warn))
            commit(home, snapshot, loads)
        return snapshot, loads
    except BadInput as error:
        raise BadInput(f"{error}\nNothing was loaded.") from None


def _register_layout(
    root: Path, request: Request, drafts: Path, warn: Callable[[str], None]
) -> tuple[str, dict[str, Load]]:
    if not layout.is_layout(root):
        raise BadInput(
            f"{root} is a folder, but not in Wikimedia's layout (mediawiki/tables/…). Name the dump files in it."
        )
    if len(request.sources) > 1 or request.siteinfo:
        raise BadInput(
            f"{root} brings its own wikis and namespaces. Load it alone, without other sources or --siteinfo."
        )
    snapshot = request.snapshot or layout.latest_snapshot(root)
    return snapshot, layout.register(root, snapshot, request.wiki, drafts, warn)


def _copy_wiki(request: Request, files: WikiFiles) -> tuple[str, dict[str, Load]]:
    folder = files.read(list(dict.fromkeys(request.sources)), request.siteinfo, request.table_prefix)
    wiki = (
        request.wiki or files.site.wiki_db or files.database or _name_in_file(request.sources[0]) or files.site.hostname
    )
    if not wiki:
        raise BadInput("The source does not tell the wiki's name. Give it with --wiki.")
    if not request.snapshot and not files.newest_time:
        raise BadInput("The source has no dated row to tell its snapshot. Give one with --snapshot.")
    files.describe(checked_wiki_name(wiki))
    return request.snapshot or f"{files.newest_time[:4]}-{files.newest_time[4:6]}", {
        wiki: Load(str(folder), files.rows)
    }


def _name_in_file(source: str) -> str | None:
    """Wikimedia and WikiTeam name their files <wiki>-<YYYYMMDD>-<kind>."""
    match = re.match(r"([\w.]+)-\d{8}-", Path(source).name)
    return match[1] if match else None
