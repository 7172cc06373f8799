"""The states of every page that ever had a title, and of every account that ever had a name."""

from mwhistory.errors import Failure
from mwhistory.namespaces import Prefixes, Title, underscored
from mwhistory.publish.reader import Published, Record

# States of one second follow one another by their log ids, after the `create`.
IN_ORDER = (
    "start_timestamp nulls first, end_timestamp nulls last, caused_by_event_type <> 'create', source_log_id nulls first"
)
USER_NAMESPACE = 2


def page_timeline(published: Published, wiki: str, typed: str) -> list[Record]:
    title = Prefixes(published.namespaces(wiki)).split(typed)
    for text in _spellings(title.text):
        if states := published.records(
            f"""
            select * from mediawiki_page_history
            where wiki_db = $wiki and coalesce(page_id::varchar, page_artificial_id) in (
                select coalesce(page_id::varchar, page_artificial_id) from mediawiki_page_history
                where wiki_db = $wiki and page_namespace_historical = $namespace and page_title_historical = $text
            )
            order by page_creation_timestamp nulls first, page_id, page_artificial_id, {IN_ORDER}
            """,
            wiki=wiki, namespace=title.namespace, text=text,
        ):  # fmt: skip
            return states
    near = _nearest(
        published, wiki, "mediawiki_page_history", "page_namespace_historical", "page_title_historical", title.text
    )
    raise Failure(
        _miss(f"No page of {wiki} was ever called {typed!r}.", [prefixed(published, wiki, *each) for each in near])
    )


def user_timeline(published: Published, wiki: str, typed: str) -> list[Record]:
    title = Prefixes(published.namespaces(wiki)).split(typed)
    name = (title.text if title.namespace == USER_NAMESPACE else underscored(typed)).replace("_", " ")
    for text in _spellings(name):
        if states := published.records(
            f"""
            select * from mediawiki_user_history
            where wiki_db = $wiki and user_id in (
                select user_id from mediawiki_user_history where wiki_db = $wiki and user_text_historical = $text
            )
            order by user_id, {IN_ORDER}
            """,
            wiki=wiki, text=text,
        ):  # fmt: skip
            return states
    near = _nearest(published, wiki, "mediawiki_user_history", "0", "user_text_historical", name)
    raise Failure(_miss(f"No account of {wiki} was ever called {typed!r}.", [each.text for each in near]))


def title_then(published: Published, row: Record) -> str:
    return prefixed(published, row["wiki_db"], row["page_namespace_historical"], row["page_title_historical"])


def title_today(published: Published, row: Record) -> str:
    return prefixed(published, row["wiki_db"], row["page_namespace"], row["page_title"])


def prefixed(published: Published, wiki: str, namespace: int | None, text: str | None) -> str:
    """A title as the wiki shows it."""
    name = next(
        (each[1] for each in published.publication.namespaces[wiki] if each[0] == namespace), f"Namespace {namespace}"
    )
    return (f"{name}:{text}" if namespace else text or "").replace("_", " ")


def _spellings(text: str) -> list[str]:
    """Most wikis capitalise the first letter, but not all."""
    return list(dict.fromkeys([text, text[:1].upper() + text[1:]]))


def _nearest(published: Published, wiki: str, dataset: str, namespace: str, column: str, text: str) -> list[Title]:
    rows = published.records(
        f"""
        select distinct
            {namespace} as namespace, {column} as text,
            greatest(
                jaro_winkler_similarity(lower({column}), lower($text)),
                0.85 * contains(lower({column}), lower($text))::int
            ) as likeness
        from {dataset}
        where wiki_db = $wiki and likeness >= 0.8
        order by likeness desc, namespace, text
        limit 5
        """,
        wiki=wiki, text=text,
    )  # fmt: skip
    return [Title(row["namespace"], row["text"]) for row in rows]


def _miss(message: str, near: list[str]) -> str:
    return "\n  ".join([f"{message} Did you mean:", *near]) if near else f"{message} Nothing comes near it."
