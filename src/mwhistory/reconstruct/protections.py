"""When pages and missing titles were protected: a forward pass over the protection log, checked against today's tables.

Each entry replaces all restrictions of its subject, which is one life of a page, or a title without a page. A moved
protection changes nothing on the moved page, and gives the redirect a copy of what is in force.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from mwhistory.mediawiki.logs.events import Restriction
from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import NOBODY, SAME_REQUEST_SECONDS, Performer, Unlinked

# A description lacks the seconds of an expiry.
EXPIRY_PRECISION_SECONDS = 60
INFERRED_FROM = {"move-protection": "move-copy", "protect-unstated": "unstated"}


class State(NamedTuple):
    """A state of a page, as the walk gave it."""

    page_key: int
    kind: str
    start: int | None
    end: int | None
    title: Title | None
    log_id: int | None = None
    inferred_from: str | None = None
    is_deleted_today: bool = False


class Entry(NamedTuple):
    """A `protect`, `protect-unstated`, `unprotect` or `move-protection`."""

    kind: str
    time: int
    title: Title
    restrictions: list[Restriction] | None
    log_id: int | None = None
    page_id: int | None = None
    former_title: Title | None = None
    performer: Performer = NOBODY
    comment: str | None = None


class Stored(NamedTuple):
    """A row of today's tables, on a page's key or on a title."""

    subject: int | Title
    restriction: Restriction
    since: int | None = None


class Source(NamedTuple):
    snapshot_end: int
    has_page_table: bool = True
    has_title_table: bool = True


@dataclass(eq=False)
class Subject:
    """A page from its creation or restore to its deletion, or a title while it has no page."""

    page_key: int | None
    gone_at: int | None = None
    is_deleted_today: bool = False
    # Those that its latest entry began.
    spans: list["Span"] = field(default_factory=list)


@dataclass(eq=False)
class Span:
    page_key: int | None
    title: Title | None
    restriction: Restriction
    start: int | None
    entry: Entry | None = None
    inferred_from: str | None = None
    # When its page went, or one came to its title.
    gone_at: int | None = None
    is_on_a_deleted_page: bool = False
    # The next entry on its subject, and from when that holds.
    following: tuple[int, Entry] | None = None
    is_missed: bool = False
    end: int | None = None
    ended_by: str | None = None
    ended_by_log_id: int | None = None


class Place(NamedTuple):
    state: State
    life: Subject


def protection_spans(
    states: list[State], entries: list[Entry], stored: list[Stored], source: Source
) -> tuple[list[Span], list[Unlinked]]:
    pages, titles = _Pages(states), defaultdict[Title, Subject](lambda: Subject(None))
    spans, lost = list[Span](), set()
    for entry in sorted(entries, key=lambda each: (each.time, each.log_id or 0)):
        place = pages.meant_by(entry)
        if entry.kind == "move-protection":
            if redirect := pages.redirect_left_by(entry):
                start = redirect.state.start or 0
                in_force = [each.restriction for each in place.life.spans] if place else []
                copies = [each for each in in_force if (each.until or inf) > start]
                spans += _replace(redirect.life, redirect.state.title, copies, start, entry)
        elif _is_of_a_title(entry, place):
            subject = titles[entry.title]
            subject.gone_at = pages.arrival_at(entry.title, entry.time)
            # The form for a missing file offers `upload` too, and MediaWiki stores only `create`.
            created = [each for each in entry.restrictions or () if each.action == "create"]
            spans += _replace(subject, entry.title, created, entry.time, entry)
        elif place:
            others = [each for each in entry.restrictions or () if each.action != "create"]
            spans += _replace(place.life, place.state.title or entry.title, others, entry.time, entry)
        else:
            lost.add(entry.log_id)
    spans += _checked_against(stored, spans, source, pages)
    for span in spans:
        _end(span, source.snapshot_end)
    linked = {each.entry.log_id for each in spans if each.entry} | {each.ended_by_log_id for each in spans}
    ids = [each.log_id for each in entries if each.log_id and each.log_id not in linked]
    return spans, [Unlinked(each, "no-page" if each in lost else "no-change") for each in ids]


class _Pages:
    def __init__(self, states: list[State]) -> None:
        self._by_title: defaultdict[Title | None, list[Place]] = defaultdict(list)
        self.by_key: defaultdict[int | None, list[Place]] = defaultdict(list)
        lives: dict[int, Subject] = {}
        for state in sorted(states, key=_in_order):
            if state.kind == "delete":
                lives.pop(state.page_key, Subject(None)).gone_at = state.start
                continue
            life = lives.setdefault(state.page_key, Subject(state.page_key, is_deleted_today=state.is_deleted_today))
            life.gone_at = state.end
            self._by_title[state.title].append(place := Place(state, life))
            self.by_key[state.page_key].append(place)

    def meant_by(self, entry: Entry) -> Place | None:
        """An entry and its move are written in one request, but not always in one second."""

        def doubt(place: Place) -> tuple:
            state, gone_at = place.state, place.life.gone_at
            came_later = state.start == entry.time and (state.log_id or 0) > (entry.log_id or inf)
            return (
                state.page_key != entry.page_id,
                came_later,
                abs((state.start or 0) - entry.time),
                -(gone_at or inf),
                -state.page_key,
            )

        until = entry.time + SAME_REQUEST_SECONDS * (entry.kind == "move-protection")
        places = reversed(self._by_title[entry.title] + self.by_key[entry.page_id])
        return min(
            (each for each in places if (each.state.start or 0) <= until and entry.time <= (each.state.end or inf)),
            key=doubt,
            default=None,
        )

    def redirect_left_by(self, entry: Entry) -> Place | None:
        def distance(place: Place) -> tuple:
            return abs((place.state.start or 0) - entry.time), -(place.life.gone_at or inf), -place.state.page_key

        left = (each for each in self._by_title[entry.former_title] if each.state.inferred_from == "move-conflict")
        return min((each for each in left if distance(each)[0] <= SAME_REQUEST_SECONDS), key=distance, default=None)

    def arrival_at(self, title: Title, time: int) -> int | None:
        later = (each.state for each in self._by_title[title] if (each.state.end or inf) > time)
        return min((each.start for each in later if each.start and each.start >= time), default=None)


def _in_order(state: State) -> tuple:
    return state.start or 0, state.end or inf, state.kind != "create", state.log_id or 0


def _is_of_a_title(entry: Entry, place: Place | None) -> bool:
    """A script may list `create` for a page that exists, beside what does restrict it."""
    has_page = place is not None and place.life.gone_at != entry.time
    actions = {each.action for each in entry.restrictions or ()}
    if entry.kind == "unprotect":
        return not has_page
    return "create" in actions and not (has_page and actions - {"create", "upload"})


def _replace(
    subject: Subject, title: Title | None, restrictions: list[Restriction], start: int, entry: Entry
) -> list[Span]:
    for span in subject.spans:
        span.following = max(start, span.start or 0), entry
    inferred_from = INFERRED_FROM.get(entry.kind)
    subject.spans = [
        Span(subject.page_key, title, each, start, entry, inferred_from, subject.gone_at, subject.is_deleted_today)
        for each in restrictions
    ]
    return subject.spans


def _checked_against(stored: list[Stored], logged: list[Span], source: Source, pages: _Pages) -> list[Span]:
    """Marks the spans that today's tables miss, and gives those that only the tables have."""
    rows: dict[tuple, Stored] = {(each.subject, each.restriction.action): each for each in stored}
    known_until: defaultdict[tuple, int] = defaultdict(int)
    for span in logged:
        key = span.page_key or span.title, span.restriction.action
        ends = filter(None, [span.following and span.following[0], span.gone_at, span.restriction.until])
        known_until[key] = max(known_until[key], min(ends, default=span.start or 0))
        if span.following or span.gone_at:
            continue
        if (row := rows.get(key)) and _confirms(row.restriction, span.restriction):
            span.restriction = rows.pop(key).restriction
        elif row or (source.has_page_table if span.page_key else source.has_title_table):
            # What has lapsed may be gone from the tables, so only what should still stand is missed there.
            span.is_missed = (span.restriction.until or inf) >= source.snapshot_end
    return [
        Span(
            None, subject, restriction, since if since and since >= known_until[key] else None, None, "protection-table"
        )
        if isinstance(subject, Title)
        else Span(subject, None, restriction, None, None, "protection-table")
        for key, (subject, restriction, since) in rows.items()
        if isinstance(subject, Title) or pages.by_key[subject]
        if not _has_lapsed_in_the_log(restriction, known_until[key])
    ]


def _has_lapsed_in_the_log(restriction: Restriction, known_until: int) -> bool:
    """MediaWiki removes a lapsed row only now and then."""
    return (restriction.until or inf) < known_until + EXPIRY_PRECISION_SECONDS


def _confirms(today: Restriction, logged: Restriction) -> bool:
    is_same_end = logged.is_end_unknown or abs((logged.until or 0) - (today.until or 0)) < EXPIRY_PRECISION_SECONDS
    return logged.level in (None, today.level) and is_same_end


def _end(span: Span, snapshot_end: int) -> None:
    until, (following_at, following) = span.restriction.until, span.following or (None, None)
    span.end = min(filter(None, [following_at, span.gone_at]), default=None)
    went_unlogged = span.is_on_a_deleted_page and span.end is None and until is None
    if span.is_missed or span.restriction.is_end_unknown or went_unlogged:
        span.ended_by = "unknown"
    elif until is not None and until <= (span.end or snapshot_end - 1):
        span.end, span.ended_by = max(until, span.start or 0), "expiry"
    elif following and span.end == following_at:
        span.ended_by = "unprotect" if following.kind == "unprotect" else "modify"
    elif span.end is not None:
        span.ended_by = "delete" if span.page_key else "create"
    if following and span.end == following_at and span.ended_by != "expiry":
        span.ended_by_log_id = following.log_id
