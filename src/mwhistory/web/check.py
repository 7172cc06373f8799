"""The gate's verdict, each wiki's source and gaps, and the log entries that gave no state."""

from mwhistory.engines.embedded.sql import literal
from mwhistory.home.load_records import read_loads
from mwhistory.home.verdicts import Verdict
from mwhistory.queries.published import Record
from mwhistory.queries.sizes import linked_share
from mwhistory.web import wording
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.views import Arguments, Table, View

NOT_IN_THE_SOURCE = {
    "has_words": "authors of words (see --text)",
    "has_newusers_log": "log of new accounts",
    "has_renameuser_log": "rename log",
    "has_delete_log": "deletion log",
    "has_protect_log": "protection log",
}
# How much of the way from no growth to its bound a metric has gone. Slack can let it pass beyond.
NEAREST_BOUNDS = """
    select *, coalesce(growth / nullif(if(growth < 0, lower_bound, upper_bound), 0), 0) as share_of_bound
    from snapshot_verdicts
    where check_name = 'growth' and {}
    order by refuses desc, share_of_bound desc, new_value desc,
        dataset, wiki_db, event_entity, event_type, metric
    limit 10
"""


def check(index: Index, arguments: Arguments) -> View:
    only = arguments.get("wiki")
    names = [index.wiki(only)] if only else index.publication.wikis
    of_wikis = f"wiki_db = {literal(only)}" if only else "true"
    reasons = index.records(
        f"""
        select wiki_db, reason, mode(detail order by detail) as detail, count(*) as entries
        from unlinked_entries where {of_wikis} group by all order by entries desc, reason
        """
    )
    wikis = [_wiki(index, wiki) | {"reasons": [each for each in reasons if each["wiki_db"] == wiki]} for wiki in names]
    entries = f"select * from unlinked_entries where {of_wikis} order by wiki_db, log_id desc"
    shown = {
        "wikis": wikis,
        "nearest": index.records(NEAREST_BOUNDS.format(of_wikis)),
        "refused": (refusal := index.refusal()) and _refused(index, refusal),
        "accepted": wording.faults(_accepted(index)) if index.publication.accepted_reason else [],
        "paging": Paging.of(index, entries, arguments),
    }
    tables = {
        "verdicts": Table.of_query(index, f"select * from snapshot_verdicts where {of_wikis} order by all"),
        "sources": Table.of([_wiki(index, wiki) for wiki in names]),
        "unlinked": Table.of_query(index, entries),
        "faults": Table.of(
            [each | {"words": wording.fault(each)} for each in (refusal.faults if refusal else _accepted(index))],
            "words",
        ),
    }
    return View("check", "The check", None, tables, shown)


def _refused(index: Index, verdict: Verdict) -> Record:
    at_fault = {each["wiki_db"] for each in verdict.faults}
    loads = read_loads(index.home, verdict.snapshot)
    return {
        "snapshot": verdict.snapshot,
        "faults": wording.faults(verdict.faults),
        "warnings": [f"{wiki}: {each}" for wiki, load in loads.items() if wiki in at_fault for each in load.warnings],
        "is_shown": not index.home.snapshots("published"),
    }


def _accepted(index: Index) -> list[Record]:
    return index.publication.faults or index.records("from snapshot_verdicts where refuses order by all")


def _wiki(index: Index, wiki: str) -> Record:
    about = index.publication.about.get(wiki, {})
    summary = index.summaries.get(wiki, {})
    return {
        "wiki_db": wiki,
        "sources": about.get("sources", []),
        "stale_since": about.get("stale_since"),
        "warnings": about.get("warnings", []),
        **{name: summary.get(name) or 0 for name in ("revisions", "pages", "accounts", "left_out")},
        "log": linked_share(summary) if summary else "no log entries",
        "not_in_source": [
            NOT_IN_THE_SOURCE.get(name) or name.removeprefix("has_").replace("_", " ")
            for name, has in index.coverage.get(wiki, {}).items()
            if has is False
        ],
    }
