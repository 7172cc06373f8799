"""Every page that had a title."""

from bisect import bisect_left
from itertools import zip_longest

from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.queries.authors import AUTHOR, authors_of, live_page, runs_of, without_texts
from mwhistory.queries.blocks import expiry_of
from mwhistory.queries.published import Record
from mwhistory.queries.spans import Spans, gaps_of, has_spans, level_name, of_titles, spans_of, target_name
from mwhistory.queries.tables import reason_of
from mwhistory.queries.timelines import Miss, listed, page_timeline
from mwhistory.queries.titles import spellings, title_then, title_today, unwrapped
from mwhistory.web import wording
from mwhistory.web.activity import Activity, without
from mwhistory.web.axes import PERIODS, Chart, Span
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, Table, View

EVENTS = {
    "create": ("created", ""),
    "create-page": ("created", ""),
    "move": ("moved", "→"),
    "delete": ("deleted", "×"),
    "restore": ("restored", "↺"),
    "merge": ("merged away", "+"),
}
TOP, LOOKS = 10, 6


def page(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    try:
        states = page_timeline(index, wiki, typed)
    except Miss as miss:
        return _only_protected(index, wiki, typed, miss)
    activity = Activity(index, wiki, "page", typed, states)
    titles = list(dict.fromkeys(title_then(index, each) for each in states))
    spans, lives = spans_of(index, wiki, states), []
    for key, life in activity.lives.items():
        events = [each | {"title": title_then(index, each), "reason": reason_of(each)} for each in _as_logged(life)]
        lane = [_span(each, titles.index(each["title"])) for each in events]
        own = _shown(index, spans.of_page(key))
        lives.append({"page": life[0], "events": events, "spans": lane, **own, **activity.totals(key)})
    lack, standing = without_texts(index, wiki), [each for each in states if not each["page_is_deleted"]]
    written = live_page(index, states) if standing and not lack else None
    authors = authors_of(runs_of(index, wiki, written["page_id"])) if written else []
    editors = activity.ask(
        "editor as name, count(*) as edits, sum(size_change)::bigint as net_bytes",
        f"and editor is not null group by all order by edits desc, name limit {TOP}",
    )
    paging, edits = activity.listing(arguments)
    shown = {
        "lives": lives,
        "of_titles": _shown(index, spans.of_page(None)),
        "gaps": list(dict.fromkeys(gaps_of(index, wiki).values())),
        "events": EVENTS,
        "activity": activity,
        "sizes": _sizes(activity),
        "editors": editors,
        "paging": paging,
        "authors": authors,
        "written": written and title_today(index, written),
    }
    tables = {
        "states": Table.of([without(each, ["page_key"]) for each in states]),
        "activity": activity.table(),
        "top_editors": Table.of(editors, "name edits net_bytes"),
        "edits": edits,
        "authors": Table.of(authors, " ".join(AUTHOR), lack),
    }
    if has_spans(index):
        tables["redirects"] = _table(index, "redirect_spans", spans.redirects)
        tables["protections"] = _table(index, "protection_spans", spans.protections)
    return View("page", typed.replace("_", " "), wiki, tables, shown)


def _only_protected(index: Index, wiki: str, typed: str, miss: Miss) -> View:
    """A title that never had a page may have been kept from having one."""
    namespace, text = Prefixes(index.namespaces(wiki)).split(str(unwrapped(index, wiki, typed)))
    if not (found := has_spans(index) and of_titles(index, wiki, {(namespace, each) for each in spellings(text)})):
        raise miss
    tables = {"protections": _table(index, "protection_spans", found)}
    return View("title", title_today(index, found[0]), wiki, tables, {"of_titles": _shown(index, Spans([], found))})


def _shown(index: Index, spans: Spans) -> Record:
    """Redirects and protections, as rows and as one lane for each kind."""
    rows = [
        each | {"kind": "Redirect", "text": f"→ {target_name(index, each)}", "look": "c3"} for each in spans.redirects
    ]
    enders = _performers(index, spans.protections)
    for each in spans.protections:
        what = f"creating {title_today(index, each)}" if each["action"] == "create" else each["action"]
        level = level_name(each | {"level": wording.LEVELS.get(each["level"], each["level"])})
        more = {"text": level, "reason": each["source_log_comment"], "until": expiry_of(each["expiration"])}
        rows.append(
            each | {"kind": f"Protection: {what}", "look": "c1", "ender": enders.get(each["ended_by_log_id"])} | more
        )
    lanes: dict[str, list[Span]] = {}
    for row in rows:
        doubt = wording.inference(row).is_doubtful or (row["ended_by"] or "").startswith("unknown")
        span = Span(row["start_timestamp"], row["end_timestamp"], row["text"], row["look"], doubt)
        lanes.setdefault(row["kind"], []).append(span)
    return {"rows": rows, "lanes": lanes, "standing": [each for each in rows if not each["ended_by"]]}


def _performers(index: Index, protections: list[Record]) -> dict[int, str]:
    """Who ended each, by the id of the entry."""
    if not (ended := [each for each in protections if each["ended_by_log_id"]]):
        return {}
    ids = listed(each["ended_by_log_id"] for each in ended)
    sql = f"select log_id, user_text from log_entries where wiki_db = $wiki and log_id in ({ids})"
    return {each["log_id"]: each["user_text"] for each in index.records(sql, wiki=ended[0]["wiki_db"])}


def _table(index: Index, lookup: str, rows: list[Record]) -> Table:
    return Table(
        lambda: [without(each, ["page_key"]) for each in rows],
        lambda: index.columns(f"select * exclude (page_key) from {lookup}"),
    )


def _as_logged(life: list[Record]) -> list[Record]:
    """A creation that the log has is two states, of which the first is only inferred."""
    return [
        state
        for state, following in zip_longest(life, life[1:])
        if not (following and following["caused_by_event_type"] == "create-page" and state is life[0])
    ]


def _span(state: Record, title_number: int) -> Span:
    kind = state["caused_by_event_type"]
    text, look = (
        ("deleted", "gone") if kind == "delete" else (state["title"] or "(unknown)", f"c{title_number % LOOKS}")
    )
    return Span(
        state["start_timestamp"],
        state["end_timestamp"],
        text,
        look,
        wording.inference(state).is_doubtful,
        EVENTS[kind][1],
    )


def _sizes(activity: Activity) -> Chart:
    """Each page's size at the end of each period, while it was not deleted."""
    axis, parts = activity.axis, {}
    ends = [str(start + PERIODS[axis.period]) for start in axis.starts]
    for number, (key, life) in enumerate(activity.lives.items(), 1):
        stated = {each["start"]: each["size"] for each in activity.periods if each["key"] == key}
        starts, size, sizes = [each["start_timestamp"] or "" for each in life], 0, []
        for start, end in zip(axis.starts, ends, strict=True):
            size, state = stated.get(start, size) or 0, life[max(bisect_left(starts, end) - 1, 0)]
            is_there = state["caused_by_event_type"] != "delete" and (state["end_timestamp"] or "never") >= end
            sizes.append(size * is_there)
        parts[f"page {life[0]['page_id'] or f'without an id ({number})'}"] = sizes
    return Chart(axis, parts)
