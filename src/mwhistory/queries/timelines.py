"""The states of every page that ever had a title, and of every account that ever had a name."""

from collections.abc import Iterable

from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.titles import canonical_address
from mwhistory.queries.published import Published, Record
from mwhistory.queries.titles import account_name, prefixed, spellings, unwrapped
from mwhistory.system.errors import Failure

# States of one second follow one another by their log ids, after the `create`.
IN_ORDER = (
    "start_timestamp nulls first, end_timestamp nulls last, caused_by_event_type <> 'create', source_log_id nulls first"
)
NO_EDITS = {"edit_count": 0, "deleted_edit_count": 0, "first_edit_timestamp": None, "last_edit_timestamp": None}


class Miss(Failure):
    pass


def page_timeline(published: Published, wiki: str, typed: str | int) -> list[Record]:
    """By title, or by id. Each state has its page's edit counts."""
    wanted = unwrapped(published, wiki, typed) if isinstance(typed, str) else typed
    if isinstance(wanted, str):
        title = Prefixes(published.namespaces(wiki)).split(wanted)
        keys = keys_of(published, wiki, f"namespace = {title.namespace}", title.text)
    else:
        keys = [wanted]
    states = keys and published.records(
        f"""
        select * from page_states where wiki_db = $wiki and page_key in ({listed(keys)})
        order by page_creation_timestamp nulls first, page_id nulls last, page_artificial_id, {IN_ORDER}
        """,
        wiki=wiki,
    )
    if not states:
        raise Miss(f"No page of {wiki} {_had(wanted)}.")
    edits = _edits(published, wiki, "page", keys)
    return [each | edits.get(each["page_key"], NO_EDITS) for each in states]


def user_timeline(published: Published, wiki: str, typed: str | int) -> list[Record]:
    """The same for accounts. An address has one row, which is no state."""
    wanted = unwrapped(published, wiki, typed) if isinstance(typed, str) else typed
    if isinstance(wanted, str):
        keys = keys_of(published, wiki, "namespace is null", name := account_name(published, wiki, wanted))
    else:
        keys = [wanted]
    states = published.records(
        f"""
        select *, user_id as user_key from user_states where wiki_db = $wiki and user_id in ({listed(keys)})
        order by user_id, {IN_ORDER}
        """,
        wiki=wiki,
    )
    for key in (each for each in keys if each < 0 and isinstance(wanted, str)):
        nulls = dict.fromkeys(each["column_name"] for each in published.records("describe user_states"))
        shown = canonical_address(name)
        names = {"user_text": shown, "user_text_historical": shown}
        states.append(nulls | names | {"wiki_db": wiki, "is_anonymous": True, "user_key": key})
    if not states:
        raise Miss(f"No account of {wiki} {_had(wanted)}.")
    edits = _edits(published, wiki, "user", keys)
    return [each | edits.get(each["user_key"], NO_EDITS) for each in states]


def with_suggestions(published: Published, wiki: str, miss: Miss, typed: str | int, is_of_page: bool) -> Failure:
    wanted = unwrapped(published, wiki, typed) if isinstance(typed, str) else typed
    if isinstance(wanted, int):
        return miss
    rows = published.records(
        f"""
        select distinct namespace, text, greatest(
            jaro_winkler_similarity(lower(text), lower($text)), 0.85 * contains(lower(text), lower($text))::int
        ) as likeness
        from known_names
        where wiki_db = $wiki and namespace is {"not null" if is_of_page else "null"} and likeness >= 0.8
        order by likeness desc, namespace, text
        limit 5
        """,
        wiki=wiki,
        text=Prefixes(published.namespaces(wiki)).split(wanted).text
        if is_of_page
        else account_name(published, wiki, wanted),
    )
    near = [prefixed(published, wiki, row["namespace"], row["text"]) for row in rows]
    return Failure("\n  ".join([f"{miss} Did you mean:", *near]) if near else f"{miss} Nothing comes near it.")


def listed(keys: Iterable[int]) -> str:
    """Written out, so that DuckDB skips the row groups that have none of them."""
    return ", ".join(str(int(each)) for each in keys) or "null"


def keys_of(published: Published, wiki: str, condition: str, text: str) -> list[int]:
    """As it is spelt, or else with any accents."""
    for is_it in ("text = $text", "strip_accents(text) = strip_accents($text)"):
        sql = f"select distinct key from known_names where wiki_db = $wiki and {is_it} and {condition}"
        for spelling in spellings(text):
            if found := published.records(sql, wiki=wiki, text=spelling):
                return [row["key"] for row in found]
    return []


def _edits(published: Published, wiki: str, entity: str, keys: list[int]) -> dict[int, Record]:
    # Without an index, only a stored column lets DuckDB skip the other pages' rows.
    by_id = f"page_id in ({listed(keys)})" if entity == "page" and min(keys) > 0 else "true"
    rows = published.records(
        f"""
        select
            {entity}_key as key, count(*) filter (not is_deleted) as edit_count,
            count(*) filter (is_deleted) as deleted_edit_count, min(saved_at) || '.0' as first_edit_timestamp,
            max(saved_at) || '.0' as last_edit_timestamp
        from {entity}_revisions where wiki_db = $wiki and {entity}_key in ({listed(keys)}) and {by_id}
        group by all
        """,
        wiki=wiki,
    )
    return {row.pop("key"): row for row in rows}


def _had(wanted: str | int) -> str:
    return f"has the id {wanted}" if isinstance(wanted, int) else f"was ever called {wanted!r}"
