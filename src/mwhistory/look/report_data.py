"""The figures of the report, per wiki."""

from collections import defaultdict
from typing import Any

from mwhistory.look.timelines import title_today
from mwhistory.publish.reader import Published, Record
from mwhistory.publish.summary import linked_share, wiki_summaries

TOP = 10
ACTIVITY = """
    select
        wiki_db,
        left(event_timestamp, 7) as month,
        count(*) filter (event_entity = 'revision') as edits,
        count(distinct event_user_text) filter (event_entity = 'revision') as editors,
        count(*) filter (event_entity = 'page' and event_type = 'create' and page_is_redirect is not true) as new_pages,
        count(*) filter (revision_is_identity_revert) as reverts
    from mediawiki_history
    where event_entity <> 'user' and event_timestamp is not null
    group by all
    order by month
"""
TOP_PAGES = f"""
    select wiki_db, page_namespace, page_title, page_is_deleted, count(*) as edits
    from mediawiki_history
    where event_entity = 'revision' and page_title is not null
    group by wiki_db, page_id, page_namespace, page_title, page_is_deleted
    qualify row_number() over (partition by wiki_db order by count(*) desc, page_title, page_id) <= {TOP}
    order by edits desc, page_title
"""
TOP_EDITORS = f"""
    select wiki_db, event_user_text as name, count(*) as edits
    from mediawiki_history
    where event_entity = 'revision' and event_user_id is not null and event_user_text is not null
    group by wiki_db, event_user_text
    qualify row_number() over (partition by wiki_db order by count(*) desc, event_user_text) <= {TOP}
    order by edits desc, name
"""
UNLINKED = """
    select wiki_db, reason, mode(detail order by detail) as detail, count(*) as entries
    from mediawiki_history_errors
    group by all
    order by entries desc, reason
"""
# How much of the way from no growth to its bound a metric has gone. Slack can let it pass beyond.
NEAREST_BOUNDS = f"""
    select *, coalesce(growth / nullif(if(growth < 0, lower_bound, upper_bound), 0), 0) as share_of_bound
    from (select * from history_verdicts union all select * from reduced_verdicts)
    where check_name = 'growth' or refuses
    order by refuses desc, check_name = 'growth', share_of_bound desc, new_value desc,
        dataset, wiki_db, event_entity, event_type, metric
    limit {TOP}
"""


def report_data(published: Published, only: str | None) -> dict[str, Any]:
    activity, pages, editors, unlinked = (
        _by_wiki(published, sql) for sql in (ACTIVITY, TOP_PAGES, TOP_EDITORS, UNLINKED)
    )
    wikis = [
        summary
        | {
            "linked_share": linked_share(summary),
            "series": _series(activity[wiki]),
            "top_pages": [each | {"title": title_today(published, each)} for each in pages[wiki]],
            "top_editors": editors[wiki],
            "unlinked": unlinked[wiki],
        }
        for summary in wiki_summaries(published)
        if only in (None, wiki := summary["wiki_db"])
    ]
    return {"publication": published.publication, "wikis": wikis, "nearest": published.records(NEAREST_BOUNDS)}


def _by_wiki(published: Published, sql: str) -> defaultdict[str, list[Record]]:
    rows = defaultdict(list)
    for row in published.records(sql):
        rows[row["wiki_db"]].append(row)
    return rows


def _series(rows: list[Record]) -> dict[str, list[Any]]:
    """A month without activity is a zero, not a gap."""
    by_number = {int(row["month"][:4]) * 12 + int(row["month"][5:]) - 1: row for row in rows}
    numbers = range(min(by_number, default=0), max(by_number, default=-1) + 1)
    series: dict[str, list[Any]] = {"months": [f"{number // 12}-{number % 12 + 1:02}" for number in numbers]}
    for name in ("edits", "editors", "new_pages", "reverts"):
        series[name] = [by_number.get(number, {}).get(name, 0) for number in numbers]
    return series
