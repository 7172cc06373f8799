"""Wikimedia's public TSV dump of mediawiki_history."""

import bz2
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from mwhistory.queries.published import Published

MONTHLY = {"commonswiki", "enwiki", "wikidatawiki"}
WIKIPEDIAS = "ar bg ca ceb cs da de es fa fi fr he hu id it ja ko nl no pl pt ro ru sh sr sv th tr uk vi zh"
YEARLY = {
    *(f"{code}wiki" for code in WIKIPEDIAS.split()),
    *(f"{code}wiktionary" for code in ("en", "fr", "mg", "ru")),
    *(
        "enwikisource",
        "frwikisource",
        "enwikinews",
        "incubatorwiki",
        "loginwiki",
        "mediawikiwiki",
        "metawiki",
        "specieswiki",
    ),
}
ESCAPED = r"replace(replace(replace({}, chr(9), '\t'), chr(10), '\n'), chr(13), '\r')"


def write_wiki(published: Published, wiki: str, folder: Path) -> None:
    bucket_length = 7 if wiki in MONTHLY else 4 if wiki in YEARLY else 0
    for bucket, rows in groupby(_lines(published, wiki), lambda row: row[0][:bucket_length] or "all-time"):
        with bz2.open(
            folder / f"{published.publication.snapshot}.{wiki}.{bucket}.tsv.bz2", "wt", encoding="utf-8", newline=""
        ) as file:
            file.writelines(f"{line}\n" for _, line in rows)


def _lines(published: Published, wiki: str) -> Iterator[tuple[str, str]]:
    types = published.types(published.rows_of("mediawiki_history"))
    fields = [_field(name, kind) for name, kind in types.items() if name != "page_artificial_id"]
    result = published.execute(
        f"""
        select event_timestamp, concat_ws(chr(9), {", ".join(fields)}) as line
        from mediawiki_history
        where wiki_db = $wiki and event_timestamp >= '2001'
            and event_timestamp::timestamp <= make_timestamp(epoch_us(now()))
        order by event_timestamp, line
        """,
        {"wiki": wiki},
    )
    while rows := result.fetchmany(10_000):
        yield from rows


def _field(name: str, kind: str) -> str:
    text = (
        rf"array_to_string([replace(item, ',', '\,') for item in {name}], ',')"
        if kind.endswith("[]")
        else f"{name}::varchar"
    )
    return f"coalesce({ESCAPED.format(text)}, '')"
