"""Wikimedia's raw layout. It is too big to copy, so a load only checks and registers it."""

import csv
import io
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from mwhistory.errors import BadInput
from mwhistory.load.loads import Load
from mwhistory.load.shared.site_tables import Coverage, checked_wiki_name, write_site_tables
from mwhistory.load.shared.siteinfo import Site
from mwhistory.load.shared.streams import members, naming
from mwhistory.load.shared.writer import RawWriter
from mwhistory.namespaces import Namespace
from mwhistory.times import snapshot_order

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
    "localuser": "mediawiki_private/tables/centralauth_localuser",
}
OPTIONAL = {"localuser"}
MAP_COLUMNS = {
    "hostname": 0, "dbname": 3, "namespace": 7, "namespace_canonical_name": 8, "namespace_localized_name": 9,
    "namespace_is_content": 11,
}  # fmt: skip
MAGIC = {b"PAR1": "parquet", b"Obj\x01": "avro"}


def is_layout(path: Path) -> bool:
    return (path / "mediawiki").is_dir() or (path / "mediawiki_private").is_dir()


def table_folder(root: Path, table: str, snapshot: str) -> Path:
    return root / FOLDERS[table] / f"snapshot={snapshot}"


def data_files(folder: Path) -> Iterator[Path]:
    """The files that Spark reads: it skips those whose names start with _ or a dot."""
    return (path for path in sorted(folder.glob("[!_.]*")) if path.is_file())


def file_format(path: Path) -> str:
    with path.open("rb") as file:
        kind = MAGIC.get(file.read(4))
        if kind == "parquet":
            file.seek(-4, io.SEEK_END)
            kind = kind if file.read(4) == b"PAR1" else None
    if kind is None:
        raise BadInput(f"{path} is cut short, or is neither Avro nor Parquet. Copy it again.")
    return kind


def latest_snapshot(root: Path) -> str:
    found = [path.name.removeprefix("snapshot=") for path in root.glob("mediawiki/tables/*/snapshot=*")]
    if not found:
        raise BadInput(f"{root} has no mediawiki/tables/<table>/snapshot=YYYY-MM folder. Check the path.")
    return max(found, key=snapshot_order)


def register(root: Path, snapshot: str, only: str | None, drafts: Path) -> dict[str, Load]:
    if not any(table_folder(root, table, snapshot).is_dir() for table in FOLDERS):
        raise BadInput(f"{root} has no snapshot {snapshot}. Its latest is {latest_snapshot(root)}.")
    wikis_by_table = {table: _wikis(root, table, snapshot) for table in FOLDERS}
    wikis = wikis_by_table["revision"] | wikis_by_table["page"]
    if only and only not in wikis:
        raise BadInput(f"{root} has no wiki {only} in snapshot {snapshot}. Check --wiki, or leave it out to load all.")
    sites = _namespace_map(root / "mediawiki/project_namespace_map" / f"snapshot={snapshot}")
    loads = {}
    for wiki in sorted({only} if only else wikis):
        for table in ("revision", "page"):
            if wiki not in wikis_by_table[table]:
                raise BadInput(
                    f"{table_folder(root, table, snapshot)} lacks the table `{table}` of {wiki}. Import it again."
                )
        warnings = []
        if lacking := [table for table in FOLDERS if table not in OPTIONAL and wiki not in wikis_by_table[table]]:
            warnings.append(f"{wiki} has no files for {', '.join(lacking)}: taken to be empty.")
        if wiki not in sites:
            warnings.append(
                f"{wiki} is not in the namespace map: it gets the canonical namespaces, and no reduced rows or metrics."
            )
        site, writer = sites.get(wiki, Site()), RawWriter(drafts / checked_wiki_name(wiki))
        write_site_tables(writer, site, Coverage(has_blocks=False))
        writer.close()
        loads[wiki] = Load(str(writer.folder), layout=str(root.resolve()), sources=[str(root)], warnings=warnings)
    return loads


def _wikis(root: Path, table: str, snapshot: str) -> set[str]:
    folder = table_folder(root, table, snapshot)
    files = [path for wiki in folder.glob("wiki_db=*") for path in data_files(wiki)]
    if not files and table not in OPTIONAL:
        raise BadInput(
            f"{root} lacks the table `{table}` for snapshot {snapshot}: {folder} is missing or empty. Import it."
        )
    for path in files:
        file_format(path)
    return {path.parent.name.removeprefix("wiki_db=") for path in files}


def _namespace_map(folder: Path) -> dict[str, Site]:
    files = list(data_files(folder))
    if not files:
        raise BadInput(
            f"The namespace map is missing: {folder} has no file. Import project_namespace_map for this snapshot."
        )
    sites: defaultdict[str, Site] = defaultdict(Site)
    for path in files:
        with naming(path):
            for _, stream in members(path):
                for hostname, wiki, namespace in _map_rows(stream.read()):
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
