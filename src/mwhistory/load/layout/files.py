"""Wikimedia's raw layout. It is too big to copy, so a load only checks and registers it."""

import csv
import io
import json
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain
from pathlib import Path

from mwhistory.home.inventory import described
from mwhistory.home.load_records import Load
from mwhistory.load.checks.coverage import Coverage
from mwhistory.load.raw.site_tables import checked_wiki_name, write_site_tables
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.times import snapshot_order
from mwhistory.system.decoding.streams import decoded, naming
from mwhistory.system.errors import BadInput
from mwhistory.system.storage import Stored, files_under, folder_names, reading

PUBLIC = [
    "revision",
    "archive",
    "page",
    "logging",
    "user",
    "user_groups",
    "change_tag",
    "change_tag_def",
    "slots",
    "slot_roles",
]
FOLDERS = {
    **{table: f"mediawiki/tables/{table}" for table in PUBLIC},
    **{table: f"mediawiki_private/tables/{table}" for table in ("actor", "comment", "content")},
    "redirect": "mediawiki/tables/redirect",
    "localuser": "mediawiki_private/tables/centralauth_localuser",
}
OPTIONAL = {"redirect", "localuser"}
MAP_COLUMNS = {
    "hostname": 0, "dbname": 3, "namespace": 7, "namespace_canonical_name": 8, "namespace_localized_name": 9,
    "namespace_is_content": 11,
}  # fmt: skip
MAGIC = {b"PAR1": "parquet", b"Obj\x01": "avro"}


def is_layout(root: str) -> bool:
    return bool({"mediawiki", "mediawiki_private"} & {*folder_names(root)})


def table_folder(root: str | Path, table: str, snapshot: str) -> str:
    return f"{root}/{FOLDERS[table]}/snapshot={snapshot}"


def files_by_wiki(root: str, table: str, snapshot: str) -> dict[str, list[Stored]]:
    start, found = f"{table_folder(root, table, snapshot)}/wiki_db=", defaultdict(list)
    for file in files_under(table_folder(root, table, snapshot)):
        if file.folder.startswith(start) and "/" not in (wiki := file.folder.removeprefix(start)):
            found[wiki].append(file)
    return dict(found)


@cache
def file_format(stored: Stored) -> str:
    with reading(stored.location) as file:
        kind = MAGIC.get(file.read(4))
        if kind == "parquet" and file.read_at(4, stored.size - 4) != b"PAR1":
            kind = None
    if kind is None:
        raise BadInput(f"{stored.location} is cut short, or is neither Avro nor Parquet. Copy it again.")
    return kind


def snapshots_in(root: str) -> set[str]:
    names = {name for table in PUBLIC for name in folder_names(f"{root}/{FOLDERS[table]}")}
    return {name.removeprefix("snapshot=") for name in names if name.startswith("snapshot=")}


def latest_snapshot(root: str) -> str:
    if not (found := snapshots_in(root)):
        raise BadInput(f"{root} has no mediawiki/tables/<table>/snapshot=YYYY-MM folder. Check the path.")
    return max(found, key=snapshot_order)


def register(root: str, snapshot: str, only: str | None, drafts: Path) -> dict[str, Load]:
    if snapshot not in snapshots_in(root):
        raise BadInput(f"{root} has no snapshot {snapshot}. Its latest is {latest_snapshot(root)}.")
    by_table = {table: _checked_files(root, table, snapshot) for table in FOLDERS}
    wikis = by_table["revision"].keys() | by_table["page"].keys()
    if only and only not in wikis:
        raise BadInput(f"{root} has no wiki {only} in snapshot {snapshot}. Check --wiki, or leave it out to load all.")
    sites = _namespace_map(f"{root}/mediawiki/project_namespace_map/snapshot={snapshot}")
    loads = {}
    for wiki in sorted({only} if only else wikis):
        for table in ("revision", "page"):
            if wiki not in by_table[table]:
                raise BadInput(
                    f"{table_folder(root, table, snapshot)} lacks the table `{table}` of {wiki}. Import it again."
                )
        warnings = []
        if lacking := [table for table in FOLDERS if table not in OPTIONAL and wiki not in by_table[table]]:
            warnings.append(f"{wiki} has no files for {', '.join(lacking)}: taken to be empty.")
        if wiki not in sites:
            warnings.append(
                f"{wiki} is not in the namespace map: it gets the canonical namespaces, and no reduced rows or metrics."
            )
        site, writer = sites.get(wiki, Site()), RawWriter(drafts / checked_wiki_name(wiki))
        coverage = Coverage(has_blocks=False, has_redirect_targets=wiki in by_table["redirect"])
        write_site_tables(writer, site, coverage.without_logs() if "logging" in lacking else coverage)
        writer.close()
        loads[wiki] = Load(
            str(writer.folder), layout=root, sources=[root], warnings=warnings, hostname=site.hostname,
            inputs=[described(file) | {"name": f"{table}/{file.name}"} for table, file in _files_of(wiki, by_table)],
            article_url=site.hostname and f"https://{site.hostname}/wiki/$1",
        )  # fmt: skip
    return loads


def _files_of(wiki: str, by_table: dict[str, dict[str, list[Stored]]]) -> list[tuple[str, Stored]]:
    return [(table, file) for table, found in by_table.items() for file in found.get(wiki, ())]


def _checked_files(root: str, table: str, snapshot: str) -> dict[str, list[Stored]]:
    found = files_by_wiki(root, table, snapshot)
    if not found and table not in OPTIONAL:
        folder = table_folder(root, table, snapshot)
        raise BadInput(
            f"{root} lacks the table `{table}` for snapshot {snapshot}: {folder} is missing or empty. Import it."
        )
    for file in chain(*found.values()):
        file_format(file)
    return found


def _namespace_map(folder: str) -> dict[str, Site]:
    if not (files := files_under(folder)):
        raise BadInput(
            f"The namespace map is missing: {folder} has no file. Import project_namespace_map for this snapshot."
        )
    sites: defaultdict[str, Site] = defaultdict(Site)
    for stored in files:
        with naming(stored.location), reading(stored.location) as file:
            for hostname, wiki, namespace in _map_rows(decoded(iter([file.read()])).read()):
                sites[wiki].hostname = hostname
                sites[wiki].namespaces.append(namespace)
    return dict(sites)


def _map_rows(data: bytes) -> Iterator[tuple[str, str, Namespace]]:
    """The map is CSV without a header, or the same columns as one JSON object a line."""
    number = 0
    try:
        lines = io.StringIO(data.decode(), newline="")
        if data.startswith(b"{"):
            rows = [{name: str(row[name]) for name in MAP_COLUMNS} for row in map(json.loads, filter(str.strip, lines))]
        else:
            delimiter = max(",;\t", key=lambda each: data.count(each.encode()))
            cells = [
                row for row in csv.reader(lines, delimiter=delimiter) if "".join(row).strip() and row[0] != "hostname"
            ]
            rows = [{name: row[index].strip() for name, index in MAP_COLUMNS.items()} for row in cells]
        if not rows:
            raise ValueError("it is empty")
        for row in rows:
            number += 1
            names = row["namespace_localized_name"], row["namespace_canonical_name"]
            is_content = {"0": False, "false": False, "1": True, "true": True}[row["namespace_is_content"].lower()]
            yield row["hostname"], row["dbname"], Namespace(int(row["namespace"]), *names, is_content)
    except (ValueError, LookupError, csv.Error) as error:
        raise BadInput(
            f"is not a namespace map ({f'row {number}: ' if number else ''}{error}). "
            "It must be CSV in UTF-8, with Wikimedia's 14 columns."
        ) from None
