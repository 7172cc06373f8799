"""Scores a published history against the truth of the test wikis."""

from pathlib import Path
from typing import NamedTuple

from mwhistory.queries.published import Published

WIKIS = Path(__file__).parents[1] / "tests/python/wikis"
FIRST, LAST = "timestamp '2021-01-11 09:30:00'", "timestamp '2025-01-01'"
# Each true interval is asked about at its middle.
ASKED = f"(select *, since + (least(until, {LAST}) - since) / 2 as moment from {{}} where since < least(until, {LAST}))"
HOLDS = (
    "coalesce(start_timestamp::timestamp, '-infinity') <= moment "
    "and moment < coalesce(end_timestamp::timestamp, 'infinity')"
)
PAGES = (
    f"{ASKED.format('true_page_states')} as t "
    f"left join found_page_states as f on t.page_id::bigint = f.page_id and {HOLDS}"
)
USERS = (
    f"{ASKED.format('true_user_states')} as t "
    f"left join found_user_states as f on t.user_id::bigint = f.user_id and {HOLDS}"
)
GAPS = f"""(
    select page_id, {FIRST} as since, min(true_page_states.since) as until from true_page_states group by page_id
    union all
    select page_id, until, lead(since, 1, 'infinity') over (partition by page_id order by since, until)
    from true_page_states
)"""
REVISIONS = "true_revisions as t left join revisions as f on t.rev_id::bigint = f.revision_id"
SAME_TITLE = "f.page_namespace_historical || ':' || f.page_title_historical = t.namespace || ':' || t.title"
# Of an imported revision that went to an account, "at the time" could be that of the revision or of the import.
IS_BACKDATED = "t.action like 'import%' and not is_null_revision::bool and t.user_id is not null"
AUTHOR_SHOWN = f"hidden::int & 4 = 0 and not ({IS_BACKDATED})"
TEXTS_SHOWN = "t.page_id not in (select page_id from true_revisions where hidden::int & 1 = 1)"


def _same_groups(column: str) -> str:
    return f"list_sort({column}) = coalesce(string_split(t.groups, ','), [])"


# Each measure is a verdict, which is null where the history has no answer, and the questions that it is on.
MEASURES = {
    "revision_title": (SAME_TITLE, REVISIONS),
    "live_revision_title": (SAME_TITLE, f"{REVISIONS} where is_archived = 'false'"),
    "revision_user_name": ("event_user_text_historical = user_name", f"{REVISIONS} where {AUTHOR_SHOWN}"),
    "revision_user_groups": (
        _same_groups("event_user_groups_historical"),
        f"{REVISIONS} where t.user_id is not null and {AUTHOR_SHOWN}",
    ),
    "revision_deletion_time": (
        "revision_deleted_by_page_deletion_timestamp::timestamp = deleted_at::timestamp",
        f"{REVISIONS} where is_archived = 'true'",
    ),
    "revision_is_archived": ("revision_is_deleted_by_page_deletion = is_archived::bool", REVISIONS),
    "revision_bytes_diff": ("revision_text_bytes_diff = bytes_diff::bigint", f"{REVISIONS} where {TEXTS_SHOWN}"),
    "revision_reverts": (
        """revision_is_identity_revert = (is_revert::bool and not is_null_revision::bool)
        and revision_is_identity_reverted = is_reverted::bool
        and revision_first_identity_reverting_revision_id is not distinct from first_reverting_rev_id::bigint""",
        f"{REVISIONS} where {TEXTS_SHOWN}",
    ),
    "page_title": (f"{SAME_TITLE} and caused_by_event_type <> 'delete'", PAGES),
    "page_not_phantom": (
        "f.page_id is null",
        f"{ASKED.format(GAPS)} as t left join found_page_states as f on t.page_id::bigint = f.page_id "
        f"and {HOLDS} and caused_by_event_type <> 'delete'",
    ),
    "user_name": ("user_text_historical = name", USERS),
    "user_groups": (_same_groups("user_groups_historical"), USERS),
    "user_blocked": ("(len(user_blocks_historical) > 0) = blocked::bool", USERS),
}


class Score(NamedTuple):
    right: float
    wrong: float


def attach_truth(published: Published, truth: str, wiki: str) -> None:
    """Views of one test wiki's truth, and of what was found for it under the name `wiki`."""
    for name in ("revisions", "page_states", "user_states"):
        rows = published.db.read_csv(
            str(WIKIS / truth / f"true_{name}.csv.gz"), header=True, all_varchar=True, quotechar='"', escapechar='"'
        )
        bounds = """, start::timestamp as since, coalesce("end"::timestamp, 'infinity') as until""" * (
            name != "revisions"
        )
        rows.select(f"*{bounds}").create_view(f"true_{name}")
    found = {
        "revisions": "mediawiki_history where event_entity = 'revision' and",
        "found_page_states": "mediawiki_page_history where",
        "found_user_states": "mediawiki_user_history where",
    }
    for name, rows_of in found.items():
        published.execute(f"create or replace view {name} as select * from {rows_of} wiki_db = '{wiki}'")


def score(published: Published, wikis: dict[str, str]) -> dict[str, Score]:
    """Percent right and wrong over several wikis together. `wikis` maps each truth to its name in the snapshot."""
    verdicts: dict[str, list[bool | None]] = {name: [] for name in MEASURES}
    for truth, wiki in wikis.items():
        attach_truth(published, truth, wiki)
        for name, (verdict, questions) in MEASURES.items():
            verdicts[name] += [each for (each,) in published.db.sql(f"select {verdict} from {questions}").fetchall()]
    return {
        name: Score(100 * each.count(True) / len(each), 100 * each.count(False) / len(each))
        for name, each in verdicts.items()
    }


# For each kind of span, its subject and what it says of that: in the truth, and in the dataset.
SPANS = {
    "redirect": (
        "page_id, target_namespace || ':' || target_title",
        "page_id::text, target_namespace || ':' || target_title",
    ),
    "protection": (
        """coalesce(page_id, namespace || ':' || title) || action, level || "cascade" """,
        "if(action = 'create', page_namespace || ':' || page_title, page_id::text) || action, level || is_cascading",
    ),
}


def score_spans(published: Published, truth: str, wiki: str) -> dict[str, Score]:
    """The share of true spans that are given, and the share of given ones that are not true.

    A page without an id cannot be matched, so its spans count as missing.
    """
    scores = {}
    for kind, (in_truth, in_dataset) in SPANS.items():
        published.db.read_csv(str(WIKIS / truth / f"true_{kind}s.csv.gz"), all_varchar=True).create_view("true_spans")
        true = _joined(published, f"""select {in_truth}, start::timestamp, "end"::timestamp from true_spans""")
        given = _joined(
            published,
            f"select {in_dataset}, start_timestamp::timestamp, end_timestamp::timestamp "
            f"from mediawiki_{kind}_history where wiki_db = '{wiki}'",
        )
        scores[f"{kind}_spans"] = Score(100 * len(true & given) / len(true), 100 * len(given - true) / len(given))
    return scores


def _joined(published: Published, sql: str) -> set[tuple]:
    """Spans that touch and say the same are one. Ends count by the minute, as old entries state no seconds."""
    rows = published.execute(f"""
        select subject, says, since, if(until < {LAST}, until, null) from ({sql}) as spans(subject, says, since, until)
        where subject is not null and since is distinct from until order by all
    """).fetchall()
    spans: list[list] = []
    for subject, says, since, until in rows:
        if spans and spans[-1][:2] == [subject, says] and spans[-1][3] == since:
            spans[-1][3] = until
        else:
            spans.append([subject, says, since, until])
    return {(*rest, until and until.replace(second=0)) for *rest, until in spans}
