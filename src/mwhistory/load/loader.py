"""Loads sources into a snapshot: all of them, or nothing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mwhistory.errors import BadInput
from mwhistory.home import Home
from mwhistory.load.layout import files as layout
from mwhistory.load.loads import Load, commit, drafting
from mwhistory.load.shared.site_tables import checked_wiki_name
from mwhistory.load.shared.streams import Advance
from mwhistory.load.sources import Sources, is_url
from mwhistory.load.sql.folders import dump_files
from mwhistory.load.wikifiles import WikiFiles
from mwhistory.times import snapshot_end


@dataclass(frozen=True)
class Request:
    sources: list[str]
    wiki: str | None = None
    snapshot: str | None = None
    siteinfo: Path | None = None
    table_prefix: str | None = None

    def size(self) -> int:
        paths = [Path(each) for each in self.sources if not is_url(each)]
        files = [file for path in paths for file in (dump_files(path) if path.is_dir() else [path])]
        return sum(file.stat().st_size for file in files if file.is_file())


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
        folders = [each for each in folders if layout.is_layout(each) or not dump_files(each)]
        with drafting(home) as drafts:
            if folders:
                snapshot, loads = _register_layout(folders[0], request, drafts)
            else:
                snapshot, loads = _copy_wiki(request, drafts, advance)
            commit(home, snapshot, loads)
        for warning in (warning for each in loads.values() for warning in each.warnings):
            warn(warning)
        return snapshot, loads
    except BadInput as error:
        raise BadInput(f"{error}\nNothing was loaded.") from None


def _register_layout(root: Path, request: Request, drafts: Path) -> tuple[str, dict[str, Load]]:
    if not layout.is_layout(root):
        raise BadInput(
            f"{root} is a folder without SQL files, and not in Wikimedia's layout (mediawiki/tables/…). "
            "Name the dumps in it."
        )
    if len(request.sources) > 1 or request.siteinfo:
        raise BadInput(
            f"{root} brings its own wikis and namespaces. Load it alone, without other sources or --siteinfo."
        )
    snapshot = request.snapshot or layout.latest_snapshot(root)
    return snapshot, layout.register(root, snapshot, request.wiki, drafts)


def _copy_wiki(request: Request, drafts: Path, advance: Advance) -> tuple[str, dict[str, Load]]:
    sources = Sources(drafts, advance)
    sources.read(request.sources, request.siteinfo)
    files = WikiFiles(sources, drafts)
    files.assemble(request.wiki, request.table_prefix)
    newest = files.draft.newest_time
    wiki = (
        request.wiki or files.site.wiki_db or files.database or _name_in_file(request.sources[0]) or files.site.hostname
    )
    if not wiki:
        raise BadInput("The source does not tell the wiki's name. Give it with --wiki.")
    if not request.snapshot and not newest:
        raise BadInput("The source has no dated row to tell its snapshot. Give one with --snapshot.")
    rows = {table: count for table, count in files.draft.rows.items() if count}
    files.describe(checked_wiki_name(wiki))
    made = Load(str(files.draft.folder), rows, sources=sources.names, warnings=files.warnings)
    return request.snapshot or f"{newest[:4]}-{newest[4:6]}", {wiki: made}


def _name_in_file(source: str) -> str | None:
    """Wikimedia and WikiTeam name their files <wiki>-<YYYYMMDD>-<kind>."""
    match = re.match(r"([\w.]+)-\d{8}-", Path(source).name)
    return match[1] if match else None
