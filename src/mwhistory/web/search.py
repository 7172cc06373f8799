"""Titles and names, past or present, by the start of any word in them."""

import re

from mwhistory.mediawiki.namespaces import Prefixes, Title
from mwhistory.mediawiki.titles import canonical_address
from mwhistory.queries.project_sql import macro
from mwhistory.queries.published import Record
from mwhistory.queries.titles import SPECIAL_NAMESPACE, account_name, prefixed, unwrapped
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, Table, View

MOST = 50
# Up to this many pages and accounts, reading all names takes no longer than looking one up.
FEW_NAMES = 50_000


def search(index: Index, wiki: str | None, arguments: Arguments) -> View:
    typed = arguments.get("q", "").strip()
    wikis = [wiki] if wiki else index.publication.wikis
    summaries = [index.summaries.get(each, {}) for each in wikis]
    is_small = sum((each.get("pages") or 0) + (each.get("accounts") or 0) for each in summaries) <= FEW_NAMES
    is_inside = bool(arguments.get("inside"))
    found = _found(index, wikis, typed, is_inside=False) if typed else []
    if typed and len(found) < MOST and (is_inside := is_inside or is_small):
        found += [each for each in _found(index, wikis, typed, is_inside=True) if each not in found]
    shown = {"typed": typed, "found": found[:MOST], "has_more": len(found) >= MOST, "is_inside": is_inside}
    return View(
        "search", f"Search for {typed}", wiki, {"results": Table.of(found[:MOST], "wiki_db kind name standing")}, shown
    )


def _found(index: Index, wikis: list[str], typed: str, is_inside: bool) -> list[Record]:
    """A prefix is a namespace where a wiki knows it as one."""
    by_title: dict[Title, list[str]] = {}
    for wiki in wikis:
        by_title.setdefault(_meant(index, wiki, typed), []).append(wiki)
    rows = []
    for (namespace, text), among in by_title.items():
        words = macro("folded", "$words")
        conditions = [
            f"contains(ending, {words})" if is_inside else f"ending >= {words} and ending < {words} || chr(1114111)"
        ]
        conditions += ["wiki_db = $wikis[1]" if len(among) == 1 else "list_contains($wikis, wiki_db)"]
        conditions += [f"coalesce(namespace, 2) = {namespace}"] if namespace else []
        # The file is in the order of endings, so the first matches are found without reading the others.
        rows += index.records(
            f"select * from name_endings where {' and '.join(conditions)} limit {2 * MOST}",
            wikis=among, words=re.sub(r"[_/:()\s-]+", " ", text).strip(),
        )  # fmt: skip
    rows.sort(key=lambda each: (each["place"] > 1, len(each["text"])))
    keys = {(each["wiki_db"], each["namespace"], each["text"]): each["standing"] for each in rows}
    return [
        {
            "wiki_db": wiki,
            "kind": "user" if namespace is None else "page",
            "name": prefixed(index, wiki, namespace, text),
            "standing": standing,
        }
        for (wiki, namespace, text), standing in keys.items()
    ]


def _meant(index: Index, wiki: str, typed: str) -> Title:
    """Also from a pasted address or link, a list of contributions, or an IPv6 address that is written short."""
    text = unwrapped(index, wiki, typed)
    if isinstance(text, int):
        pages = index.records(f"from page_states where wiki_db = $wiki and page_key = {text} limit 1", wiki=wiki)
        return Title(pages[0]["page_namespace"] or 0, pages[0]["page_title"] or typed) if pages else Title(0, typed)
    title = (
        index.remembering(_prefixes, wiki).split(text)
        if ":" in text and canonical_address(text) == text
        else Title(0, text)
    )
    if title.namespace == SPECIAL_NAMESPACE:
        title = Title(0, account_name(index, wiki, text))
    return title._replace(text=canonical_address(title.text))


def _prefixes(index: Index, wiki: str) -> Prefixes:
    return Prefixes(index.namespaces(wiki))
