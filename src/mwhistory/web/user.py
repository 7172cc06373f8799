"""Every account that had a name, or an address."""

from collections.abc import Callable
from functools import partial
from itertools import groupby, takewhile

from mwhistory.mediawiki.titles import canonical_address
from mwhistory.queries.authors import without_texts
from mwhistory.queries.blocks import Block, block_of, entries_about, group_expiries
from mwhistory.queries.published import Record
from mwhistory.queries.tables import reason_of
from mwhistory.queries.timelines import Miss, user_timeline
from mwhistory.queries.titles import account_name, prefixed
from mwhistory.web.activity import Activity, without
from mwhistory.web.axes import Span
from mwhistory.web.figures import lack_of
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, Table, View
from mwhistory.web.wording import inference

EVENTS = {"create": "created", "rename": "renamed", "altergroups": "groups changed"}
# By whether the account was blocked before, and is afterwards.
BLOCKINGS = {
    (False, True): "blocked",
    (True, True): "block changed",
    (True, False): "unblocked",
    (False, False): "unblocked",
}
WORDS = "wiki_db words_added words_surviving"
EXPIRIES = {"unblock": "block ran out", "group-expiry": "group ran out"}
TOP = 10


def user(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    try:
        states = user_timeline(index, wiki, typed)
    except Miss as miss:
        return _only_blocked(index, wiki, typed, miss)
    activity = Activity(index, wiki, "user", typed, states)
    entries = entries_about(index, wiki, list({each["user_text_historical"] for each in states} - {None}))
    lives = [_life(index, life, entries) | activity.totals(key) for key, life in activity.lives.items()]
    no_texts = without_texts(index, wiki)
    for life in [] if no_texts else lives:
        sql = f"from editor_words where wiki_db = $wiki and user_key = {life['account']['user_key']}"
        life["words"] = next(iter(index.records(sql, wiki=wiki)), None)
    paging, edits = activity.listing(arguments)
    tables = {
        "states": Table.of([without(each, ["user_key"]) for each in states]),
        "activity": activity.table("size"),
        "edits": edits,
        "blocks": Table.of(
            [each._asdict() for life in lives for each in life["blocks"]],
            " ".join(Block._fields),
            lack_of(index, wiki, "has_block_log"),
        ),
        "words": Table.of([without(each["words"], ["user_key"]) for each in lives if each["words"]], WORDS, no_texts),
    }
    pages = None
    if index.may_show("top pages of a person"):
        found = activity.ask(
            "page_namespace, page_title, count(*) as edits, bool_and(is_deleted) as is_deleted",
            "and page_title is not null group by page_key, page_namespace, page_title "
            f"order by edits desc, page_title, page_key limit {TOP}",
        )
        pages = [
            {"title": prefixed(index, wiki, each.pop("page_namespace"), each.pop("page_title"))} | each
            for each in found
        ]
        tables["top_pages"] = Table.of(pages, "title edits is_deleted")
    shown = {"lives": lives, "activity": activity, "pages": pages, "paging": paging}
    return View("user", account_name(index, wiki, typed), wiki, tables, shown)


def _life(index: Index, states: list[Record], entries: list[Record]) -> Record:
    """An address has no states, so its blocks come from the log alone."""
    today, ids = states[-1], {each["source_log_id"] for each in states}
    own = [each for each in entries if each["log_id"] in ids or not today["user_id"]]
    blocks = {each["log_id"]: block_of(index, each) for each in own if each["log_type"] == "block"}
    events, was_blocked = [], False
    for state in (each for each in states if each["caused_by_event_type"]):
        kind, is_blocked = state["caused_by_event_type"], bool(state["user_blocks_historical"])
        what = EXPIRIES.get(state["inferred_from"]) or EVENTS.get(kind) or BLOCKINGS[was_blocked, is_blocked]
        block = None if state["inferred_from"] else blocks.get(state["source_log_id"])
        events.append(state | {"what": what, "reason": reason_of(state), "block": block})
        was_blocked = is_blocked
    groups = [
        {
            "name": group,
            "since": next(reversed([*takewhile(partial(_has_group, group), reversed(states))]), today)[
                "start_timestamp"
            ],
        }
        | {"until": group_expiries(own).get(group)}
        for group in today["user_groups"] or ()
    ]
    return {
        "account": today, "events": events, "lanes": _lanes(events), "groups": groups, "words": None,
        "blocks": [*blocks.values()], "block": _standing(index, today, [*blocks.values()]),
    }  # fmt: skip


def _has_group(group: str, state: Record) -> bool:
    return group in (state["user_groups_historical"] or ())


def _standing(index: Index, today: Record, blocks: list[Block]) -> Block | None:
    """The block that stands when the data end."""
    last = next((each for each in reversed(blocks) if each.action != "unblocked"), None)
    if today["user_id"]:
        return last if today["user_blocks"] else None
    has_run_out = last and last.until and last.until <= str(index.data_end(today["wiki_db"]))
    return last if last and last is blocks[-1] and not has_run_out else None


def _only_blocked(index: Index, wiki: str, typed: str, miss: Miss) -> View:
    """An address or a range may have been blocked without ever editing."""
    entries = entries_about(index, wiki, [*map(canonical_address, (typed, account_name(index, wiki, typed)))])
    if not (blocks := [block_of(index, each) for each in entries if each["log_type"] == "block"]):
        raise miss
    shown = {"blocks": blocks, "block": _standing(index, {"user_id": None, "wiki_db": wiki}, blocks)}
    title = entries[0]["log_title"].replace("_", " ")
    return View("address", title, wiki, {"blocks": Table.of([each._asdict() for each in blocks])}, shown)


def _lanes(states: list[Record]) -> dict[str, list[Span]]:
    def spans(text_of: Callable[[Record], str], look: str) -> list[Span]:
        runs = [(text, list(run)) for text, run in groupby(states, text_of)]
        return [
            Span(run[0]["start_timestamp"], run[-1]["end_timestamp"], text, look, inference(run[0]).is_doubtful)
            for text, run in runs
            if text
        ]

    def membership(group: str) -> list[Span]:
        return spans(lambda each: group if group in (each["user_groups_historical"] or ()) else "", "c2")

    groups = sorted({group for each in states for group in each["user_groups_historical"] or ()})
    lanes = {
        "Name": spans(lambda each: each["user_text_historical"] or "(unknown)", "c0"),
        **{f"Group {group}": membership(group) for group in groups},
        "Blocks": spans(lambda each: "blocked" if each["user_blocks_historical"] else "", "c1"),
    }
    return {name: each for name, each in lanes.items() if each}
