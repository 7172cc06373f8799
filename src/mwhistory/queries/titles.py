"""Titles and names: as people type or paste them, and as a wiki shows them."""

import re
from urllib.parse import parse_qs, quote, unquote, urlsplit

from mwhistory.mediawiki.namespaces import Prefixes, underscored
from mwhistory.mediawiki.titles import canonical_address, capitalised
from mwhistory.queries.published import Published, Record
from mwhistory.system.errors import BadInput

SPECIAL_NAMESPACE, USER_NAMESPACES = -1, (2, 3)
URL = re.compile(r"https?://")


def wiki_of(published: Published, named: str | None, typed: str | None) -> str:
    """A pasted address tells its wiki."""
    if named is None and typed and (found := re.match(r"https?://([^/:?#]+)", typed.strip())):
        fitting = [each for each in published.publication.wikis if published.about(each)["hostname"] == found[1]]
        named = fitting[0] if len(fitting) == 1 else None
    return published.wiki(named)


def unwrapped(published: Published, wiki: str, typed: str) -> str | int:
    """The title in a link or an address, or the page id that an address has instead."""
    text = typed.strip()
    if link := re.fullmatch(r"\[\[([^|#]*).*\]\]", text):
        return link[1]
    if not URL.match(text):
        return typed
    try:
        address = urlsplit(text)
    except ValueError:
        raise BadInput(f"{text!r} is not an address. Give the page's title.") from None
    query = parse_qs(address.query)
    if "title" in query:
        return query["title"][0]
    if re.fullmatch(r"[0-9]{1,18}", page_id := query.get("curid", [""])[0]):
        return int(page_id)
    own = urlsplit(published.about(wiki)["article_url"] or "").path.partition("$1")[0]
    starts = ([re.escape(own)] if own.endswith("/") and own != "/" else []) + [r".*?/(?:wiki|index\.php)/", "/"]
    return unquote(re.sub(f"^(?:{'|'.join(starts)})", "", address.path, count=1))


def account_name(published: Published, wiki: str, text: str) -> str:
    """Also from the title of a user page, or of a list of contributions."""
    title = Prefixes(published.namespaces(wiki)).split(text)
    if title.namespace in USER_NAMESPACES:
        text = title.text.partition("/")[0]
    elif title.namespace == SPECIAL_NAMESPACE:
        text = title.text.partition("/")[2]
    return underscored(text).replace("_", " ")


def spellings(text: str) -> list[str]:
    """Most wikis capitalise the first letter, but not all. An IPv6 address is written in full."""
    return list(
        dict.fromkeys(
            [
                text,
                capitalised(text),
                capitalised(text, "tr"),
                canonical_address(text),
                *[text.upper()] * (text.count(":") > 1),
            ]
        )
    )


def title_then(published: Published, row: Record) -> str:
    return prefixed(published, row["wiki_db"], row["page_namespace_historical"], row["page_title_historical"])


def title_today(published: Published, row: Record) -> str:
    return prefixed(published, row["wiki_db"], row["page_namespace"], row["page_title"])


def namespace_name(published: Published, wiki: str, namespace: int | None) -> str:
    names = (each[1] for each in published.publication.namespaces[wiki] if each[0] == namespace)
    return next(names, f"Namespace {namespace}")


def namespace_number(published: Published, wiki: str, typed: str) -> int:
    numbers = {"": 0, "main": 0, "(main)": 0} | Prefixes(published.namespaces(wiki)).numbers
    if re.fullmatch(r"-?[0-9]{1,9}", name := underscored(typed).lower().removesuffix(":")):
        return int(name)
    if name not in numbers:
        listed = ", ".join(each.local_name or "main" for each in published.namespaces(wiki) if each.namespace >= 0)
        raise BadInput(f"{wiki} has no namespace {typed!r}. Give a number, or one of: {listed}.")
    return numbers[name]


def prefixed(published: Published, wiki: str, namespace: int | None, text: str | None) -> str:
    """A title as the wiki shows it."""
    return (f"{namespace_name(published, wiki, namespace)}:{text}" if namespace else text or "").replace("_", " ")


def in_url(title: str) -> str:
    return quote(title.replace(" ", "_"), safe=":/,()!*")
