"""The new accounts, new pages, blocks, moves or deletions that a figure counts, or the whole log."""

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.timelines import listed, user_timeline
from mwhistory.web.figures import FIGURES, Scope, lack_of, rows_sql
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COUNTED = {name: each for name, each in FIGURES.items() if each.rows == "events"}
LOGS = ["move", "delete", "newusers", "renameuser", "rights", "block", "protect"]


def events(index: Index, wiki: str, arguments: Arguments) -> View:
    span, scope = Range.of(arguments), Scope.of(wiki, arguments)
    if figure := COUNTED.get(choice(arguments, "figure", [*COUNTED, "log"], "new_pages")):
        rows = f"""
            select
                happened_at, title_namespace as page_namespace, title as page_title, account, performer,
                former_namespace, former_title, reason
            from ({rows_sql(index, scope, figure, span.during, arguments)}) order by happened_at desc, title, account
        """
        caveat = lack_of(index, wiki, *figure.needs)
    else:
        rows, caveat = log_sql(index, scope, span.holds("happened_at"), arguments), lack_of_a_log(index, wiki)
    shown = {"span": span, "paging": Paging.of(index, rows, arguments), "figure": figure}
    title = f"{figure.label if figure else 'The log'} of {wiki}"
    return View("events", title, wiki, {"events": Table.of_query(index, rows, caveat)}, shown)


def log_sql(index: Index, scope: Scope, during: str, arguments: Arguments) -> str:
    """A move's entry names the old title, so it gets the new one from the page's history."""
    wiki, conditions = scope.wiki or "", [scope.condition, during]
    if typed := arguments.get("performer", "").strip():
        conditions.append(f"user_key in ({listed(each['user_key'] for each in user_timeline(index, wiki, typed))})")
    if kind := arguments.get("log_type", "").strip():
        conditions.append(f"log_type = {literal(kind)}")
    return f"""
        select
            happened_at, log_id, log_type, log_action, coalesce(title_namespace, log_namespace) as page_namespace,
            coalesce(title, log_title) as page_title, null::varchar as account, user_text as performer,
            if(title is null, null, log_namespace) as former_namespace,
            if(title is null, null, log_title) as former_title, log_comment as reason
        from (from log_entries where {" and ".join(conditions)})
        left join (
            select distinct on (source_log_id) source_log_id, title_namespace, title from counted_events
            where wiki_db = {literal(wiki)} and figure = 'moves' and {during}
        ) on log_id = source_log_id and log_type = 'move'
        order by happened_at desc, log_id desc
    """


def lack_of_a_log(index: Index, wiki: str) -> str | None:
    if not any(index.can_tell(wiki, f"has_{each}_log") for each in LOGS):
        return "Not in this source. The wiki's log would give it."
    if "mediawiki_log" not in index.publication.parts:
        return "This snapshot is of an earlier release, which kept only some types of entry. Build it again for all."
    return None
