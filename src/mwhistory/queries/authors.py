"""Who wrote a page's text, who added or removed a phrase, and what was in a category."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from operator import itemgetter

from mwhistory.engines.embedded.sql import literal
from mwhistory.home.load_records import published_loads
from mwhistory.home.page_texts import read_page_texts
from mwhistory.mediawiki.links import CATEGORY
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.words import word_spans, words_in
from mwhistory.queries.moments import Selection
from mwhistory.queries.published import Published, Record
from mwhistory.queries.timelines import Miss
from mwhistory.queries.titles import spellings, title_today, unwrapped
from mwhistory.reconstruct.texts.authorship import Authorship, TooCostly
from mwhistory.reconstruct.texts.history import UNKNOWN_ORIGIN, Revision, with_texts
from mwhistory.system.errors import BadInput, Failure

AUTHOR = ["user_text", "words", "share", "edits"]
BLAME = ["change", "text", "revision_id", "saved_at", "user_text", "user_text_historical", "summary"]
OF_CATEGORIES = "Only pages that exist today are listed, and only where their own text names the category."


def without_texts(published: Published, wiki: str) -> str | None:
    """What to load, if the wiki has no texts."""
    if published.coverage.get(wiki, {}).get("has_words"):
        return None
    return (
        f"The texts of {wiki} are not loaded. Load it with --text: from a full XML export, a dump with the table "
        "`text`, or its address."
    )


def require_texts(published: Published, wiki: str) -> None:
    if what_to_load := without_texts(published, wiki):
        raise BadInput(what_to_load)


def live_page(published: Published, states: list[Record]) -> Record:
    """Of the pages that ever had a title, the one that has it today, unless that only redirects to another of them."""
    if not (live := [each for each in states if not each["page_is_deleted"] and each["page_id"]]):
        raise Miss(f"{title_today(published, states[0])} is deleted, and the texts of deleted pages are not read.")
    titles = [
        {(each["page_namespace_historical"], each["page_title_historical"]) for each in life}
        for _, life in groupby(states, itemgetter("page_key"))
    ]
    shared = set.intersection(*titles)
    return min(
        live,
        key=lambda each: (bool(each["page_is_redirect"]), (each["page_namespace"], each["page_title"]) not in shared),
    )


def runs_of(published: Published, wiki: str, page_id: int) -> list[Record]:
    """The runs of a page's last text, each with its author's name of today."""
    of_page = f"wiki_db = {literal(wiki)} and page_key = {page_id}"
    return published.records(f"""
        select position, text, words, revision_id, saved_at, editor as user_text, editor_then as user_text_historical,
            summary
        from (from text_runs where {of_page})
        left join (from page_revisions where {of_page}) using (revision_id)
        order by position
    """)


def authors_of(runs: list[Record]) -> list[Record]:
    """Words whose author is hidden or unknown have a row without a name."""
    total, by_author = sum(each["words"] for each in runs), dict[str | None, list[Record]]()
    for run in filter(itemgetter("words"), runs):
        by_author.setdefault(run["user_text"], []).append(run)
    rows = [
        {"user_text": name, "words": (words := sum(each["words"] for each in own)), "share": round(words / total, 4)}
        | {"edits": len({each["revision_id"] for each in own} - {None}) or None}
        for name, own in by_author.items()
    ]
    return sorted(rows, key=lambda row: (-row["words"], row["user_text"] or ""))


def blame(published: Published, wiki: str, page: Record, phrase: str) -> list[Record]:
    """A row for each edit that gave the phrase some of its words, and one for any edit that removed it for good."""
    if not (wanted := words_in(phrase)):
        raise BadInput("That phrase has no word in it. Markup belongs to nobody.")
    runs = runs_of(published, wiki, page["page_id"])
    text, origins = (
        "".join(each["text"] for each in runs),
        [each["revision_id"] for each in runs for _ in range(each["words"])],
    )
    remover = None
    if not _places(wanted, text):
        text, origins, remover = _when_last_there(published, wiki, page, wanted)
    spans = list(word_spans(text))
    found = [
        ("added", text[spans[run[0]][0] : spans[run[-1]][1]], origin)
        for start in _places(wanted, text)
        for origin, run in (
            (key, [*each]) for key, each in groupby(range(start, start + len(wanted)), origins.__getitem__)
        )
    ]
    found += [("removed", phrase, remover or None)] if remover is not None else []
    edits = published.records(
        "select revision_id, saved_at, editor as user_text, editor_then as user_text_historical, summary "
        f"from page_revisions where wiki_db = $wiki and page_key = {page['page_id']} "
        "and list_contains($ids, revision_id)",
        wiki=wiki, ids=[key or 0 for *_, key in found],
    )  # fmt: skip
    by_id = {each["revision_id"]: each for each in edits}
    return [
        dict.fromkeys(BLAME) | {"change": change, "text": words} | by_id.get(key, {}) for change, words, key in found
    ]


def members_at(pages: Selection, time: datetime, typed: str) -> str:
    """The pages whose text had them in a category at a moment. A span with an end in doubt is marked."""
    published, wiki = pages.published, pages.wiki
    require_texts(published, wiki)
    title = Prefixes(published.namespaces(wiki)).split(name := str(unwrapped(published, wiki, typed)))
    names = spellings(title.text if title.namespace == CATEGORY else Prefixes([], [name]).split(name).text)
    known = published.records(
        "select distinct target_title from category_spans "
        "where wiki_db = $wiki and list_contains($names, target_title)",
        wiki=wiki, names=names,
    )  # fmt: skip
    if not known:
        raise Miss(f"No text of {wiki} ever named the category {typed!r}. One that only templates add is not seen.")
    category, moment = (
        min((each["target_title"] for each in known), key=names.index),
        literal(f"{time.isoformat(' ')}.0"),
    )
    return f"""
        select pages.*, spans.start_timestamp as in_category_since, spans.inferred_from as category_inferred_from
        from ({pages.states_at(time)}) as pages
        join (from category_spans where wiki_db = {literal(wiki)} and target_title = {literal(category)}) as spans
            on pages.page_key = spans.page_id and spans.start_timestamp <= {moment}
            and {moment} < coalesce(spans.end_timestamp, 'never')
    """


def _places(wanted: list[str], text: str) -> list[int]:
    words = words_in(text)
    return [at for at, word in enumerate(words) if word == wanted[0] and words[at : at + len(wanted)] == wanted]


def _when_last_there(
    published: Published, wiki: str, page: Record, wanted: list[str]
) -> tuple[str, list[int | None], int]:
    """The last text that had the phrase, each word's revision, and the revision that removed it, or 0 if unknown."""
    if not (load := published_loads(published.home, published.publication.snapshot).get(wiki)):
        raise Failure(f"The phrase is not in today's text, and the load of {wiki} is gone. Load it again with --text.")
    revisions = [Revision(**each) for each in _revisions(published, wiki, page["page_id"])]
    texts = with_texts(revisions, read_page_texts(published.home.root / load.folder, page["page_id"]))
    authorship, found, was_there = Authorship(), None, False
    try:
        for revision, text, follows_a_gap in texts:
            if text is not None:
                authorship.read(text, UNKNOWN_ORIGIN if follows_a_gap else revision.id)
            is_there = text is not None and max(wanted, key=len) in text.casefold() and bool(_places(wanted, text))
            if text and is_there:
                found = text, authorship.words, 0
            elif found and was_there and text is not None and not follows_a_gap:
                found = found[0], found[1], revision.id
            was_there = is_there
    except TooCostly:
        raise Failure(f"{title_today(published, page)} has too many distinct words to tell their authors.") from None
    if not found:
        raise Miss(f"No known text of {title_today(published, page)} has those words in a row.")
    origins = (authorship.origins[each] for each in found[1])
    return found[0], [None if each == UNKNOWN_ORIGIN else each for each in origins], found[2]


def _revisions(published: Published, wiki: str, page_id: int) -> Iterator[Record]:
    unstated = "0" if published.can_tell(wiki, "has_old_revisions") else "null"
    return published.stream(
        f"""
        select revision_id as id, 0 as time, coalesce(revision_parent_id, {unstated}) as parent_id
        from mediawiki_history
        where wiki_db = $wiki and page_id = {page_id} and not revision_is_deleted_by_page_deletion
        order by event_timestamp, revision_id
        """,
        wiki=wiki,
    )
