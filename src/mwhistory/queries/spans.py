"""Redirects and protections: those of some pages, those of a moment, and where a title led at a moment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from mwhistory.engines.embedded.sql import literal
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.queries.moments import PAGE_ORDER, Selection
from mwhistory.queries.published import Published, Record
from mwhistory.queries.timelines import listed
from mwhistory.queries.titles import prefixed, spellings, unwrapped
from mwhistory.system.errors import BadInput

# Each look-up, and the dataset that it needs.
LOOKUPS = {"redirect_spans": "mediawiki_redirect_history", "protection_spans": "mediawiki_protection_history"}
TARGET = ["target_namespace", "target_title", "target_fragment", "target_interwiki"]
STEP = ["wiki_db", "page_id", "page_namespace_historical", "page_title_historical", "outcome", *TARGET]
THEN = ["page_namespace_historical", "page_title_historical"]


@dataclass(frozen=True)
class Spans:
    redirects: list[Record]
    protections: list[Record]

    def of_page(self, key: int | None) -> "Spans":
        """With no key, the protections of missing titles."""
        return Spans(
            *([each for each in rows if each["page_key"] == key] for rows in (self.redirects, self.protections))
        )


def has_spans(published: Published) -> bool:
    return all(each in published.publication.parts for each in LOOKUPS.values())


def spans_of(published: Published, wiki: str, states: list[Record]) -> Spans:
    """Those of some pages, and those that kept any of their titles from being created."""
    if not has_spans(published):
        return Spans([], [])
    of_pages = f"wiki_db = $wiki and page_key in ({listed({each['page_key'] for each in states})})"
    titles = {(each[THEN[0]], each[THEN[1]]) for each in states if each[THEN[1]]}
    return Spans(
        published.records(f"from redirect_spans where {of_pages} order by start_timestamp, page_key", wiki=wiki),
        published.records(
            f"from protection_spans where {of_pages} order by start_timestamp, source_log_id, action", wiki=wiki
        )
        + of_titles(published, wiki, titles),
    )


def with_spans(published: Published, states: list[Record], spans: Spans) -> list[Record]:
    """Each state with the `redirects` and the `protections` that overlap it, or null for a snapshot without them."""

    def during(state: Record, rows: list[Record]) -> list[Record] | None:
        since, until = state["start_timestamp"] or "", state["end_timestamp"] or "never"
        found = [
            {name: value for name, value in each.items() if name != "page_key"}
            for each in rows
            if each["page_key"] == state["page_key"]
            and max(since, each["start_timestamp"] or "") < min(until, each["end_timestamp"] or "never")
        ]
        return found if has_spans(published) else None

    return [
        each | {"redirects": during(each, spans.redirects), "protections": during(each, spans.protections)}
        for each in states
    ]


def of_titles(published: Published, wiki: str, titles: set[tuple[int, str]]) -> list[Record]:
    rows = published.records(
        """
        from protection_spans where wiki_db = $wiki and page_key is null and list_contains($texts, page_title)
        order by start_timestamp, source_log_id, page_title
        """,
        wiki=wiki,
        texts=[text for _, text in titles] or [""],
    )
    return [each for each in rows if (each["page_namespace"], each["page_title"]) in titles]


def gaps_of(published: Published, wiki: str) -> dict[str, str]:
    """What the source cannot tell, of `redirects` and of `protections`."""
    if not has_spans(published):
        again = "This snapshot is of an earlier release, which knew no redirects or protections. Build it again."
        return {"redirects": again, "protections": again}
    gaps = {}
    if not published.can_tell(wiki, "has_texts"):
        gaps["redirects"] = "This source has no texts, so some redirects are missing. A full dump would give all."
    if not published.can_tell(wiki, "has_protect_log"):
        gaps["protections"] = "Past protections are not in this source. The protection log would give them."
    return gaps


def target_name(published: Published, span: Record) -> str:
    if span["target_title"] is None:
        return "(unknown)"
    name = prefixed(published, span["wiki_db"], span["target_namespace"], span["target_title"])
    interwiki, fragment = span["target_interwiki"], span["target_fragment"]
    return f"{f'{interwiki}:' if interwiki else ''}{name}{f'#{fragment}' if fragment else ''}"


def level_name(span: Record) -> str:
    return (span["level"] or "(unknown)") + (", cascading" if span["is_cascading"] else "")


def redirects_at(pages: Selection, time: datetime) -> str:
    return f"""
        select spans.*, {", ".join(THEN)}
        from ({pages.states_at(time)}) as pages join redirect_spans as spans using (wiki_db, page_key)
        where {_holds(time)} order by {PAGE_ORDER}
    """


def protections_at(pages: Selection, time: datetime) -> str:
    """The titles are those of that moment. A span whose start is unknown is marked, and gives way to a logged one."""
    if not any(pages.published.can_tell(pages.wiki, each) for each in ("has_protect_log", "has_protections")):
        raise BadInput(f"Protections are not in the source of {pages.wiki}. Load it with its protection log.")
    titles = ", ".join(f"coalesce(pages.{each}, spans.{each}) as {each}" for each in THEN)
    namespaces = f"page_namespace_historical in ({listed(pages.namespaces)})" if pages.namespaces else "true"
    return f"""
        from (
            select spans.* replace ({titles}), spans.start_timestamp is null as is_start_unknown
            from protection_spans as spans
            left join ({replace(pages, namespaces=()).states_at(time)}) as pages using (wiki_db, page_key)
            where spans.wiki_db = {literal(pages.wiki)} and {_holds(time)}
                and (spans.page_key is null or pages.caused_by_event_type is not null)
        )
        where {namespaces}
        qualify row_number() over (partition by page_key, {", ".join(THEN)}, action order by is_start_unknown) = 1
        order by {PAGE_ORDER}, action
    """


def follow(pages: Selection, time: datetime, typed: str) -> Iterator[Record]:
    """One row per title on the way. A reader's browser goes only the first step."""
    published, seen = pages.published, set[int]()
    if isinstance(title := unwrapped(published, pages.wiki, typed), int):
        raise BadInput("That address has a page's id. Give its title.")
    namespace, text = Prefixes(published.namespaces(pages.wiki)).split(title)
    texts = spellings(text)
    while True:
        found = published.records(
            f"""
            select pages.page_id, page_key, page_title_historical, spans.start_timestamp, {", ".join(TARGET)}
            from ({pages.states_at(time)}) as pages
            left join (from redirect_spans as spans where {_holds(time)}) as spans using (wiki_db, page_key)
            where page_namespace_historical = $namespace and list_contains($texts, page_title_historical)
            order by list_position($texts, page_title_historical)
            """,
            namespace=namespace,
            texts=texts,
        )
        step: Record = dict.fromkeys(STEP) | {"wiki_db": pages.wiki, THEN[0]: namespace, THEN[1]: texts[0]}
        step |= found[0] if found else {}
        yield step | {"outcome": (outcome := _outcome(step, seen))}
        if outcome != "redirect":
            return
        seen.add(step["page_key"])
        namespace, texts = step["target_namespace"], [step["target_title"]]


def _outcome(step: Record, seen: set[int]) -> str:
    if "page_key" not in step:
        return "special-page" if step["page_namespace_historical"] < 0 else "missing"
    if step["start_timestamp"] is None:
        return "page"
    if step["page_key"] in seen:
        return "loop"
    if step["target_title"] is None:
        return "unknown-target"
    return "other-wiki" if step["target_interwiki"] else "redirect"


def _holds(time: datetime) -> str:
    moment = literal(f"{time.isoformat(' ')}.0")
    return f"coalesce(spans.start_timestamp, '') <= {moment} and {moment} < coalesce(spans.end_timestamp, 'never')"
