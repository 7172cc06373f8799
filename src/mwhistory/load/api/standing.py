"""Today's protections and redirect targets: from the API's answers into the mirror, and from there into raw rows."""

import json
from collections.abc import Iterator
from typing import Any

from mwhistory.load.api.answers import Item, digits, title_of
from mwhistory.load.api.mirror import Mirror
from mwhistory.mediawiki.namespaces import Prefixes, underscored

WITHOUT_A_TARGET = """
    select id || ':' || latest from pages
    where is_redirect and not exists (select 1 from targets where page_id = id and targets.latest = pages.latest)
"""


def take_targets(mirror: Mirror, asked: list[str], redirects: list[Item]) -> None:
    """A redirect that the wiki's `redirect` table lacks gets a null target, so that it is not asked for each time."""
    mirror.db.executemany(
        "replace into targets (page_id, latest) select id, latest from pages where id = ?", [(each,) for each in asked]
    )
    mirror.db.executemany(
        "replace into targets select id, latest, ?, ?, ? from pages where title in (?, ?) and prefixed = ?",
        [
            (each["to"], each.get("tofragment"), each.get("tointerwiki"), *_possible_titles(each["from"]), each["from"])
            for each in redirects
        ],
    )


def doubt_null_targets(mirror: Mirror, shares: int) -> None:
    """Has one share of them asked for again, another in each fetch: `refreshLinks.php` may have filled them in."""
    sql = "delete from targets where prefixed is null and (page_id + ?) % ? = 0"
    mirror.db.execute(sql, [mirror.state.number, shares])


def take_protections(mirror: Mirror, pages: list[Item]) -> None:
    """One with a `source` is only inherited, from a page whose protection cascades."""
    for page in pages:
        if "protection" in page and page.get("pageid") and not page.get("missing"):
            own = {
                each["type"]: (each["level"], int(bool(each.get("cascade"))), digits(each["expiry"]) or "infinity")
                for each in page["protection"]
                if "source" not in each and each["level"]
            }
            mirror.db.execute("delete from protections where page_id = ?", [page["pageid"]])
            if own:
                mirror.db.execute("insert into protections values (?, ?)", [page["pageid"], json.dumps(own)])


def take_protected_titles(mirror: Mirror, titles: list[Item], is_first: bool) -> None:
    if is_first:
        mirror.db.execute("delete from protected")
    mirror.db.executemany(
        "replace into protected values (?, ?, ?, ?, ?)",
        [
            (*title_of(each), each.get("level"), digits(each.get("timestamp")), digits(each["expiry"]) or "infinity")
            for each in titles
        ],
    )


def redirect_rows(mirror: Mirror, prefixes: Prefixes) -> Iterator[tuple[Any, ...]]:
    for key, prefixed, fragment, interwiki in mirror.db.execute("""
        select id, targets.prefixed, fragment, interwiki from pages join targets on id = page_id
        where is_redirect and targets.latest = pages.latest and targets.prefixed is not null order by id
    """):
        title = (0, underscored(prefixed.partition(":")[2])) if interwiki else prefixes.split(prefixed)
        yield key, *title, fragment, interwiki


def restriction_rows(mirror: Mirror, now: str) -> Iterator[tuple[Any, ...]]:
    for key, stored in mirror.db.execute("select id, json from pages join protections on id = page_id order by id"):
        for action, (level, is_cascading, until) in sorted(json.loads(stored).items()):
            if until > now:
                yield key, action, level, is_cascading, until


def _possible_titles(prefixed: str) -> tuple[str, str]:
    """Pages are indexed by their titles without a prefix."""
    return underscored(prefixed), underscored(prefixed.partition(":")[2])
