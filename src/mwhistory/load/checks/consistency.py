"""Where a source contradicts itself. A dump can lose rows silently, and a history of the rest would look right."""

from collections.abc import Iterator

from mwhistory.load.raw.drafts import Drafts
from mwhistory.system.errors import BadInput

REVISIONS = """(
    select rev_id as id, rev_page as page, rev_parent_id as parent, rev_timestamp as digits, rev_actor as actor,
        rev_comment_id as comment_id, rev_deleted as hidden, rev_page > 0 and rev_id is not null as has_page
    from revision
    union all
    select ar_rev_id, ar_page_id, ar_parent_id, ar_timestamp, ar_actor, ar_comment_id, ar_deleted,
        ar_page_id > 0 or ar_title <> ''
    from archive
)"""
AGAIN = "The dump may have lost rows: dump it again."
# What to count, and what to say if there are any.
CONTRADICTIONS = {
    "from page anti join revision on page_latest = rev_id where page_latest > 0": (
        "Pages whose latest revision is missing from `revision`: {}. {again}"
    ),
    "from (select distinct rev_page from revision where rev_page > 0) anti join page on rev_page = page_id": (
        "Pages that have revisions and are missing from `page`, so that they get no titles: {}. {again}"
    ),
    f"""from (
        select actor from {REVISIONS} where actor > 0 and coalesce(hidden, 0) & 4 = 0
        union all select revactor_actor from revision_actor_temp
        union all select log_actor from logging where log_actor > 0
    ) anti join actor on actor.actor_id = unnamed_subquery.actor""": (
        "Revisions and log entries whose author is missing from `actor`: {}. If the wiki shares its accounts "
        "($wgSharedDB), give the dump of that database too: without it, the names that were found may be wrong."
    ),
    "from actor join user on actor_name = user_name where coalesce(actor_user, 0) <> user_id": (
        "Names that `actor` gives no account, or another one than `user` does: {}. Their edits are not counted as that "
        "account's. If they are its own, mend `actor_user` on the wiki, and dump it again."
    ),
}


def contradictions(drafts: Drafts) -> Iterator[str]:
    """Raises BadInput if most revisions are of no use."""
    total, unusable = drafts.row(f"""
        select count(*), count(*) filter (
            has_page is not true or not coalesce(regexp_full_match(digits, '(199|2\\d\\d)\\d{{11}}'), false)
        ) from {REVISIONS}
    """)
    if unusable * 2 > total:
        raise BadInput(f"has no valid time or no page in {unusable:,} of its {total:,} revisions. Dump it again.")
    if unusable:
        yield f"Revisions without a valid time or a page, which are left out: {unusable:,}."
    if not total:
        yield "The source has no revisions, so the history has only what the log tells. Add the pages' history."
    if total:
        for rows, message in CONTRADICTIONS.items():
            if count := drafts.row(f"select count(*) {rows}")[0]:
                yield message.format(f"{count:,}", again=AGAIN)


def pages_cut_short(drafts: Drafts) -> tuple[int, int]:
    """How many live pages have an oldest revision whose parent is missing, and how many there are."""
    return drafts.row(f"""
        select count(*) filter (oldest_parent > 0 and id is null), count(*)
        from (select arg_min(rev_parent_id, (rev_timestamp, rev_id)) as oldest_parent from revision group by rev_page)
        left join (select id from {REVISIONS}) on oldest_parent = id
    """)
