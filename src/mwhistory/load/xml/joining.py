"""Joins files that were made at different moments. The newest evidence wins, whatever their order."""

from dataclasses import dataclass
from itertools import chain

import pyarrow.parquet as pq

from mwhistory.load.raw.drafts import Drafts
from mwhistory.load.raw.writer import RawWriter

KEYS = {"revision": ("rev_id", "rev_deleted"), "logging": ("log_id", "log_deleted")}
# Later than any time: for a file that is newer than every dated one.
LATEST = "99999999999999"


@dataclass
class Part:
    """One file of an export. It is at least as new as its newest revision or log item."""

    writer: RawWriter
    marks_redirects: bool = False

    @property
    def age(self) -> str:
        return self.writer.newest_time or "0"


def join_rows(drafts: Drafts, parts: list[Part], table: str, has_repeats: bool, draft: RawWriter) -> None:
    """A revision or log item can be hidden, merged or renamed between two files."""
    having = [each for each in parts if each.writer.rows[table]]
    if len(having) == 1:
        draft.take(table, having[0].writer)
    elif has_repeats:
        key, hidden = KEYS[table]
        draft.replace(table, drafts.batches(f"""
            select * from ({_all_of(drafts, having, table)}) as copies
            qualify row_number() over (partition by {key} order by seen_at desc, {hidden} desc, hash(copies)) = 1
            order by {key}
        """))  # fmt: skip
    elif having:
        draft.replace(
            table, chain.from_iterable(pq.ParquetFile(each.writer.path(table)).iter_batches() for each in having)
        )


def show_pages(drafts: Drafts, parts: list[Part], tables: list[RawWriter]) -> None:
    """Make the table `seen_pages`: each page as it was last seen, when that was, and whether it is gone since.

    A move adds a revision, so the sighting with the later revision has the later title.
    """
    sightings = [
        f"""select * replace (coalesce(page_is_redirect, {not each.marks_redirects}) as page_is_redirect),
            false as is_whole
        from ({_all_of(drafts, [each], "page")})"""
        for each in parts
        if each.writer.rows["page"]
    ]
    for number, writer in enumerate(tables):
        drafts.show(writer, "page", name=f"page_table_{number}")
        (seen_at,) = drafts.row(f"""
            with newest as (select max(page_latest) as id from page_table_{number})
            select if(any_value(id) > coalesce(max(rev_id), 0), '{LATEST}', max(rev_timestamp) filter (rev_id <= id))
            from newest left join revision on true
        """)
        sightings.append(f"select *, '{int(seen_at or LATEST)}' as seen_at, true as is_whole from page_table_{number}")
    drafts.db.execute(f"""
        create table seen_pages as
        with sightings as ({" union all ".join(sightings) or "select *, '' as seen_at, false as is_whole from page"})
        select
            * exclude (is_whole),
            -- `page.sql` has every page, so one that it lacks, and that was there before it, has been deleted.
            coalesce(
                not bool_or(is_whole) over same_page
                and page_latest < (select max(page_latest) from sightings where is_whole)
                and seen_at < (select max(seen_at) from sightings where is_whole),
                false
            ) as is_gone
        from sightings
        window same_page as (partition by page_id)
        qualify row_number() over (
            partition by page_id
            order by page_latest desc nulls first, is_whole desc, seen_at desc, page_namespace desc, page_title
        ) = 1
    """)


def show_users(drafts: Drafts, parts: list[Part]) -> None:
    """Make the table `seen_users`. A file has each account under the name that it had when the file was made."""
    having = [each for each in parts if each.writer.rows["user"]]
    drafts.db.execute(f"""
        create table seen_users as
        select * from ({_all_of(drafts, having, "user") or "select *, '' as seen_at from user where false"})
        qualify row_number() over (partition by user_id order by seen_at desc, user_name) = 1
    """)


def _all_of(drafts: Drafts, parts: list[Part], table: str) -> str:
    for each in parts:
        drafts.show(each.writer, table, name=f"{table}_{each.writer.folder.name}")
    return " union all ".join(
        f"select *, '{each.age}' as seen_at from {table}_{each.writer.folder.name}" for each in parts
    )
