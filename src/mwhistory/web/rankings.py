"""The pages and the editors with the most live edits in a range."""

from mwhistory.queries.published import Record
from mwhistory.queries.timelines import listed
from mwhistory.queries.titles import prefixed
from mwhistory.web.figures import Scope
from mwhistory.web.index import Index

TOP = 10


def top_pages(index: Index, scope: Scope, during: str, time: str = "day") -> list[Record]:
    rows = _top(index, scope, during.format(time=time), "page_key", "edits_by_time")
    names = _names(index, scope, "page_key", "page_namespace, page_title", "page_states", rows)
    return [
        {"title": prefixed(index, scope.wiki or "", each["page_namespace"], each["page_title"]), "edits": rows[key]}
        for key, each in names.items()
    ]


def top_editors(index: Index, scope: Scope, during: str, time: str = "day") -> list[Record]:
    table = "editor_days" if time == "day" else "edits_by_time"
    rows = _top(index, scope, f"{during.format(time=time)} and kind <> 'hidden'", "user_key", table)
    names = _names(index, scope, "user_key", "editor", "user_revisions", rows)
    return [{"name": each["editor"], "edits": rows[key]} for key, each in names.items()]


def _top(index: Index, scope: Scope, condition: str, key: str, table: str) -> dict[int, int]:
    rows = index.records(f"""
        select {key} as key, sum(edits)::bigint as total from {table}
        where {scope.condition} and {condition} and not is_deleted group by all order by total desc, key limit {TOP}
    """)
    return {each["key"]: each["total"] for each in rows}


def _names(index: Index, scope: Scope, key: str, columns: str, table: str, keys: dict[int, int]) -> dict[int, Record]:
    sql = f"select distinct {key} as key, {columns} from {table} where wiki_db = $wiki and {key} in ({listed(keys)})"
    found = {each["key"]: each for each in index.records(sql, wiki=scope.wiki)}
    return {each: found[each] for each in keys if each in found}
