"""Finds the dumps among files and folders, and reads from the start of each which wiki it is of."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mwhistory.load.formats import Format, is_only_a_note, recognise
from mwhistory.load.sql.folders import dump_files, is_of_mydumper
from mwhistory.mediawiki.siteinfo import article_url_of, read_siteinfo, site_address
from mwhistory.mediawiki.tables import identify
from mwhistory.system.decoding.archives import NO_DUMP
from mwhistory.system.decoding.streams import Stream, members
from mwhistory.system.errors import BadInput

COMPRESSED = r"(?:\.(?:gz|bz2|xz|zst))*"
LOOKS_LIKE_A_DUMP = re.compile(rf"(?i)(?:\.(?:xml[-\w]*|sql|sqlite3?|db|7z|zip|tar|tgz)|siteinfo.*\.json){COMPRESSED}$")
# Wikimedia and WikiTeam name their files <wiki>-<date>-<kind>.
NAME_AND_DATE = re.compile(r"(.+?)-(?:\d{8}|latest|\d{4}-\d\d-\d\d)\b")
# Of their downloads, these hold no history.
OF_NO_USE = re.compile(r"-(?:abstract\d*|rss|images|flow\w*)\.|-multistream-index")
TABLE = re.compile(rb"(?:CREATE TABLE(?: IF NOT EXISTS)?|INSERT INTO) [`\"]?([\w.]+)")
REVISIONS = re.compile(rb"(?:CREATE TABLE(?: IF NOT EXISTS)?|INSERT INTO) [`\"]?[\w.]*revision[`\" (]")
DATABASE = re.compile(rb"(?m)^(?:(?:--|#) (?:Host: .*)?Database: `?|USE `)([^\s`]+)")
HEAD_BYTES, CHUNK_BYTES = 1 << 16, 1 << 20


@dataclass(frozen=True)
class Found:
    """A file, or a folder of mydumper's. `kind` is export, database, table, siteinfo, unreadable or other."""

    path: str
    stamp: list[int]
    kind: str = "other"
    site: str | None = None
    database: str | None = None

    @property
    def name_in_file(self) -> str | None:
        return found[1] if (found := NAME_AND_DATE.match(Path(self.path).name)) else None

    @property
    def folder(self) -> Path:
        return Path(self.path).parent


def survey(sources: list[str], known: list[dict[str, Any]]) -> list[Found]:
    """A file that is as it was when a load knew it is not opened."""
    by_path = {each["path"]: Found(**each) for each in known}
    paths = dict.fromkeys(path for source in sources for path in _candidates(Path(source).absolute(), is_named=True))
    found = []
    for each in (Found(str(path), _stamp(path)) for path in paths):
        earlier = by_path.get(each.path)
        found.append(earlier if earlier and earlier.stamp == each.stamp else _sniffed(each))
    return [each for each in found if each.kind != "other"]


def _candidates(path: Path, is_named: bool) -> Iterator[Path]:
    if not path.is_dir():
        if is_named or (LOOKS_LIKE_A_DUMP.search(path.name) and not OF_NO_USE.search(path.name)):
            yield path
    elif is_of_mydumper(path):
        yield path
    else:
        for each in sorted(path.iterdir()):
            leads_back = each.is_symlink() and path.resolve().is_relative_to(each.resolve())
            is_skipped = each.name.startswith(".") or NO_DUMP.search(each.name + "/" * each.is_dir()) or leads_back
            is_a_home = (each / "format.json").exists()
            yield from () if is_skipped or is_a_home else _candidates(each, is_named=False)


def _stamp(path: Path) -> list[int]:
    states = [each.stat() for each in (dump_files(path) if path.is_dir() else [path]) if each.exists()]
    return [sum(each.st_size for each in states), max((each.st_mtime_ns for each in states), default=0)]


def _sniffed(file: Found) -> Found:
    if (path := Path(file.path)).is_dir():
        return replace(file, kind="database", database=dump_files(path)[0].name.partition(".")[0])
    try:
        for member, stream in members(path):
            try:
                kind = recognise(stream)
                if not (member and kind is Format.SQL and is_only_a_note(member, stream)):
                    file = _with(file, kind, stream, Path(member or path).name)
            except BadInput:
                if member is None:
                    raise
            if file.kind in ("export", "database"):
                break
    except BadInput:
        return replace(file, kind="unreadable")
    return file


def _with(file: Found, kind: Format, stream: Stream, name: str) -> Found:
    if kind is Format.SITEINFO:
        site = read_siteinfo(stream)
        return replace(file, kind="siteinfo", site=site_address(site.article_url), database=site.wiki_db)
    head = stream.read(HEAD_BYTES)
    if kind is Format.XML:
        start = head.decode(errors="replace").partition("<page>")[0].partition("<logitem>")[0]
        base, database = (
            found and html.unescape(found[1]).strip()
            for found in (re.search(rf"<{each}>([^<]+)<", start) for each in ("base", "dbname"))
        )
        return replace(
            file,
            kind="export",
            site=site_address(article_url_of(base)) or file.site,
            database=database or file.database,
        )
    file = replace(
        file, database=found[1].decode(errors="replace") if (found := DATABASE.search(head)) else file.database
    )
    table = found[1].decode() if kind is Format.SQL and (found := TABLE.search(head)) else None
    if table and re.search(rf"(^|[-_.]){re.escape(table)}\.sql", name):
        what = identify(table, None)
        return replace(file, kind="table" if what else file.kind)
    return replace(file, kind="database" if kind is not Format.SQL or _has_revisions(head, stream) else "table")


def _has_revisions(chunk: bytes, stream: Stream) -> bool:
    while not REVISIONS.search(chunk):
        if not (more := stream.read(CHUNK_BYTES)):
            return False
        chunk = chunk[-200:] + more
    return True
