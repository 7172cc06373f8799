"""Loads sources into a snapshot: all of them, or nothing.

The source is recognised, read into a draft, reconciled and checked. Only then is the draft committed.
"""

import re
import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from mwhistory.home.folder import Home
from mwhistory.home.inventory import described
from mwhistory.home.load_records import Load, commit, drafting, known_loads, read_loads
from mwhistory.load.checks import mistakes
from mwhistory.load.layout import files as layout
from mwhistory.load.raw.site_tables import checked_wiki_name
from mwhistory.load.reconcile.assembly import WikiFiles
from mwhistory.load.request import Request
from mwhistory.load.sources import Sources, is_url
from mwhistory.load.sql.folders import dump_files
from mwhistory.load.texts.keeping import NO_TEXTS, OFFER
from mwhistory.mediawiki.times import snapshot_end, today
from mwhistory.system.decoding.streams import Advance
from mwhistory.system.errors import BadInput
from mwhistory.system.reporting import Reporter
from mwhistory.system.storage import Stored, is_on_s3, normalised
from mwhistory.system.words import counted


def load(home: Home, request: Request, reporter: Reporter | None = None) -> tuple[str, dict[str, Load]]:
    """Give the snapshot, and the wikis that were loaded into it."""
    reporter = reporter or Reporter()
    try:
        if request.snapshot is not None:
            snapshot_end(request.snapshot)
            if not request.force:
                mistakes.refuse_future(request.snapshot)
        if request.wiki is not None:
            checked_wiki_name(request.wiki)
        with drafting(home) as drafts:
            snapshot, loads = _recognise_and_draft(home, request, drafts, reporter)
            replaced = {wiki: each for wiki, each in read_loads(home, snapshot).items() if wiki in loads}
            if not request.force and not request.wiki:
                for wiki, earlier in known_loads(home, snapshot).items():
                    mistakes.refuse_other_site(wiki, earlier, loads.get(wiki, earlier))
            if not request.force:
                for wiki in replaced:
                    mistakes.refuse_loss(wiki, snapshot, replaced[wiki], loads[wiki], is_named=bool(request.wiki))
            commit(home, snapshot, loads)
    except BadInput as error:
        raise BadInput(f"{error}\nNothing was loaded.") from None
    if replaced := {wiki: each for wiki, each in replaced.items() if not each.stale_since}:
        reporter.note(f"This replaces {_described(replaced)} in snapshot {snapshot}.")
    for wiki, each in loads.items():
        if wiki in replaced and replaced[wiki].rows.get("logging") and not each.layout and "logging" not in each.rows:
            reporter.warn("The earlier load had a log, and this one has none. Name all files in one command.")
        for warning in each.warnings:
            reporter.warn(warning)
    return snapshot, loads


def _recognise_and_draft(home: Home, request: Request, drafts: Path, reporter: Reporter) -> tuple[str, dict[str, Load]]:
    for source in request.sources:
        if re.match(r"(?i)https?://", source):
            return _fetch_wiki(
                home, replace(request, sources=sorted(request.sources, key=source.__ne__)), drafts, reporter
            )
        is_folder = not is_url(source) and Path(source).is_dir()
        if is_on_s3(source) or (is_folder and (layout.is_layout(normalised(source)) or not dump_files(Path(source)))):
            if request.text:
                reporter.warn(NO_TEXTS)
            return _register_layout(normalised(source), request, drafts)
    return copy_wiki(request, drafts, reporter)


def _fetch_wiki(home: Home, request: Request, drafts: Path, reporter: Reporter) -> tuple[str, dict[str, Load]]:
    from mwhistory.load.api.source import fetch_wiki  # httpx takes long to import.

    wiki, made, newest = fetch_wiki(home, request, drafts, reporter)
    snapshot = request.snapshot or current_snapshot(home)
    return snapshot, {wiki: replace(made, warnings=[*made.warnings, *mistakes.early_snapshot(snapshot, newest)])}


def current_snapshot(home: Home) -> str:
    """Today, unless this month is a snapshot already: that would count as the later of the two."""
    return today()[:7] if today()[:7] in home.all_snapshots() else today()


def _register_layout(root: str, request: Request, drafts: Path) -> tuple[str, dict[str, Load]]:
    if not layout.is_layout(root):
        raise BadInput(
            f"{root} is a folder without SQL files or other dumps, and not in Wikimedia's layout (mediawiki/tables/…). "
            "Check the path."
        )
    if len(request.sources) > 1 or request.siteinfo:
        raise BadInput(
            f"{root} brings its own wikis and namespaces. Load it alone, without other sources or --siteinfo."
        )
    snapshot = request.snapshot or layout.latest_snapshot(root)
    return snapshot, layout.register(root, snapshot, request.wiki, drafts)


def copy_wiki(
    request: Request, drafts: Path, reporter: Reporter, cores: int | None = None
) -> tuple[str, dict[str, Load]]:
    inputs, began = _files_among(request.sources), int(time.time())
    sources = Sources(drafts, _counting_bytes(inputs, reporter), bool(request.text), cores)
    sources.read(request.sources, request.siteinfo)
    files = WikiFiles(sources, drafts)
    files.reconcile(request.wiki, request.table_prefix)
    files.check(request.force)
    if request.text is None and files.coverage.has_texts:
        reporter.note(OFFER)
    newest, site = files.draft.newest_time, files.site
    wiki = request.wiki or site.wiki_db or files.database or _name_in_file(request.sources[0]) or site.hostname
    if not wiki:
        raise BadInput("The source does not tell the wiki's name. Give it with --wiki.")
    if not request.snapshot and not newest:
        raise BadInput("The source has no dated row to tell its snapshot. Give one with --snapshot.")
    snapshot = request.snapshot or f"{newest[:4]}-{newest[4:6]}"
    rows = {table: count for table, count in files.draft.rows.items() if count}
    files.describe(checked_wiki_name(wiki))
    origin: dict[str, object] = {
        "databases": sources.databases,
        "table_prefix": request.table_prefix,
        "site": asdict(sources.site),
    }
    origin |= {"text": True} if request.text else {}
    made = Load(
        str(files.draft.folder), rows, sources=sources.names,
        inputs=[described(each) for each in inputs + _files_among([request.siteinfo])],
        warnings=[*files.warnings, *mistakes.early_snapshot(snapshot, newest)], database=files.database or None,
        hostname=site.hostname or wiki, article_url=site.article_url,
        read_at=began if all(is_url(each) and not each.startswith("sqlite") for each in request.sources) else None,
        origin=origin if len(sources.databases) == len(sources.names) else None,
    )  # fmt: skip
    return snapshot, {wiki: made}


def _files_among(sources: Sequence[object]) -> list[Stored]:
    paths = [Path(each) for each in sources if isinstance(each, str | Path) and not is_url(str(each))]
    files = [file for path in paths for file in (dump_files(path) if path.is_dir() else [path])]
    return [Stored(str(file), file.stat().st_size) for file in files if file.is_file()]


def _counting_bytes(files: list[Stored], reporter: Reporter) -> Advance:
    read, total = 0, sum(file.size for file in files)

    def advance(size: int) -> None:
        nonlocal read
        read += size
        reporter.step(f"{read / 1e6:,.0f} MB read", read, total)

    return advance


def _described(loads: dict[str, Load]) -> str:
    if len(loads) > 1:
        return counted(len(loads), "wiki")
    ((wiki, earlier),) = loads.items()
    return f"{wiki} ({earlier.sizes}, from {' '.join(earlier.sources) or 'an unknown source'})"


def _name_in_file(source: str) -> str | None:
    """Wikimedia and WikiTeam name their files <wiki>-<YYYYMMDD>-<kind>."""
    match = re.match(r"([\w.]+)-\d{8}-", Path(source).name)
    return match[1] if match else None
