"""Wikis of very many moves, too large for the simulator, whose truth is plain by construction."""

from pathlib import Path

import duckdb
import pyarrow as pa

from benchmarks.inputs import START, as_arrow, write_wiki
from mwhistory.queries.published import Published


def write_giant(
    root: Path,
    wiki: str,
    pages: int,
    moves: int,
    revisions: int,
    leaves_revisions: bool = True,
    is_chained: bool = True,
) -> int:
    """Pages that are edited and moved in turn. If they are chained, each moves to the title that the one before left.

    A revision's size tells the title that it was saved under. Gives the number of revisions.
    """
    rounds = moves // pages
    stay = -(-revisions // pages // (rounds + 1))
    title = "page + round" if is_chained else f"page * {rounds + 1} + round"
    queries = {
        "turns": f"""
            select page, turn // {stay} as round, {title} as title, turn > 0 and turn % {stay} = 0 as is_move,
                turn * {pages} + {pages} - page as id, to_timestamp({START} + id * 2) as at_time,
                turn, is_move and {leaves_revisions} as is_null
            from range({pages}) as pages(page), range({stay * (rounds + 1)}) as turns(turn)
        """,
        "revision": f"""
            select id as rev_id, page + 1 as rev_page, if(turn = 0, 0, id - {pages}) as rev_parent_id, 0 as rev_deleted,
                strftime(at_time + to_seconds((is_move and not is_null)::int), '%Y%m%d%H%M%S') as rev_timestamp,
                title - is_null::int as rev_len, 1 + id % 999 as rev_actor,
                md5((id - is_null::int * {pages})::varchar) as rev_sha1
            from turns
        """,
        "logging": """
            select id as log_id, 'move' as log_type, 'move' as log_action, 1 + id % 999 as log_actor,
                strftime(at_time, '%Y%m%d%H%M%S') as log_timestamp,
                0 as log_namespace, 'Sandbox_' || (title - 1) as log_title, page + 1 as log_page, 0 as log_deleted,
                encode(format('a:1:{{s:9:"4::target";s:{}:"Sandbox {}";}}', 8 + length(title::varchar), title))
                    as log_params
            from turns where is_move
        """,
        "page": """
            select page + 1 as page_id, 0 as page_namespace, 'Sandbox_' || max(title) as page_title,
                max(id) as page_latest, false as page_is_redirect
            from turns group by page
        """,
        "actor": "select range as actor_id, range as actor_user, 'Editor ' || range as actor_name from range(1, 1000)",
        "user": "select actor_id as user_id, actor_name as user_name, '20100101000000' as user_registration from actor",
    }
    with duckdb.connect() as db:
        db.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
        for name, sql in queries.items():
            db.execute(f"create view {name} as {sql}")
        tables = as_arrow({})
        for name in tables.keys() & queries.keys():
            found, schema = db.table(name).to_arrow_table(), tables[name].schema
            columns = [found[each.name] if each.name in found.schema.names else pa.nulls(len(found)) for each in schema]
            tables[name] = pa.table(columns, schema.names).cast(schema)
    write_wiki(root, wiki, tables)
    return len(tables["revision"])


def right_titles(published: Published, wiki: str) -> int:
    return published.records(
        """
        select count(*) as revisions
        from (
            select
                page_title_historical as title, revision_text_bytes as size,
                revision_text_sha1 = lag(revision_text_sha1, 1, '') over (partition by page_id order by revision_id)
                    as is_null
            from mediawiki_history where wiki_db = $wiki and event_entity = 'revision'
        )
        where title = 'Sandbox_' || (size + is_null::int)
        """,
        wiki=wiki,
    )[0]["revisions"]
