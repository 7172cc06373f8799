"""Fetches the texts of live revisions. Those that the earlier load has are not asked for again."""

import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from mwhistory.home.page_texts import read_page_texts
from mwhistory.load.api.mirror import Mirror
from mwhistory.load.texts.keeping import MODELS
from mwhistory.load.texts.spool import Spool
from mwhistory.mediawiki.api import Api, ApiError
from mwhistory.system.errors import Failure
from mwhistory.system.http import shown
from mwhistory.system.reporting import Reporter

# MediaWiki gives no more texts at once to a visitor.
AT_ONCE = 50
WANTED = f"""
    select id from revisions
    where page_id and hidden & 1 = 0 and coalesce(model, 'wikitext') in {MODELS} and id not in (select id from texts)
    order by page_id, id
"""


def fetch_texts(api: Api, mirror: Mirror, earlier_load: Path | None, spool: Spool, reporter: Reporter) -> None:
    """The mirror holds the new texts only until all have come, so that a fetch which is stopped can resume."""
    db, known = mirror.db, set[int]()
    for revision, text in read_page_texts(earlier_load) if earlier_load else ():
        known.add(revision)
        spool.add([(revision, text.encode())])
    wanted = [key for (key,) in db.execute(WANTED) if key not in known]
    for at in range(0, len(wanted), AT_ONCE):
        mirror.state.is_fetching_texts = True
        found = [
            (key, zlib.compress(text.encode(errors="replace"), 1)) for key, text in _ask(api, wanted[at : at + AT_ONCE])
        ]
        db.executemany("replace into texts values (?, ?)", found)
        mirror.commit()
        reporter.step(f"texts, {api.requests:,} requests", at, len(wanted))
    with closing(db.execute("select id, packed from texts")) as rows:
        spool.add((key, zlib.decompress(packed)) for key, packed in rows)
    if mirror.state.is_fetching_texts:
        mirror.state.is_fetching_texts = False
        db.execute("delete from texts")
        mirror.commit()
        db.execute("vacuum")


def _ask(api: Api, revisions: list[int]) -> Iterator[tuple[int, str]]:
    """An answer may hold only the first few. A text that makes the wiki fail is left out."""
    asked = {"prop": "revisions", "revids": "|".join(map(str, revisions)), "rvprop": "ids|content", "rvslots": "main"}
    try:
        answer = api.query(asked)
    except ApiError as error:
        if not error.code.startswith("internal_api_error"):
            raise
        for half in (revisions[::2], revisions[1::2]) if len(revisions) > 1 else ():
            yield from _ask(api, half)
        return
    try:
        given: dict[int, Any] = {
            each["revid"]: each.get("slots", {}).get("main", each).get("content")
            for page in answer["query"].get("pages", ())
            for each in page.get("revisions", ())
        }
    except (LookupError, TypeError, AttributeError) as error:
        raise Failure(
            f"The answer of {shown(api.url)} is not as MediaWiki's are ({error!r:.100}). Try later."
        ) from None
    yield from ((key, given[key]) for key in revisions if isinstance(given.get(key), str))
    if (
        "continue" in answer
        and len(rest := [each for each in revisions if each not in given]) < len(revisions)
        and rest
    ):
        yield from _ask(api, rest)
