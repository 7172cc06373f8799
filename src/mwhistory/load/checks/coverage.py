"""What a source can tell, so that what it lacks is not taken for what never happened."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from mwhistory.load.raw.drafts import Drafts

# Fewer signs than this may have come by an import, or by a script that logs nothing.
ENOUGH_SIGNS = 5
# For a type of log: what shows that it should have entries, and what is lost without them.
SIGNS_OF_A_LOG = {
    "delete": (
        "select count(distinct (ar_namespace, ar_title)) from archive",
        "pages were deleted",
        "their deletions and restores are unknown",
    ),
    "move": (
        r"""
        select count(*)
        from (
            select rev_parent_id, rev_len from revision
            left join revision_comment_temp on rev_id = revcomment_rev
            left join comment on coalesce(nullif(rev_comment_id, 0), revcomment_comment_id) = comment_id
            where regexp_matches(coalesce(comment_text, rev_comment), '\[\[[^:].*?\]\][^:\[]+\[\[[^:]')
        ) as moves
        semi join revision as parents on moves.rev_parent_id = parents.rev_id and moves.rev_len = parents.rev_len
        """,
        "edit summaries tell of moves",
        "moves are known only from those summaries",
    ),
    "block": (
        "select (select count(*) from ipblocks) + (select count(*) from block)",
        "blocks stand",
        "past blocks are unknown",
    ),
    "rights": ("select count(distinct ug_user) from user_groups", "accounts have groups", "past groups are unknown"),
    "protect": (
        "select count(distinct pr_page) from page_restrictions",
        "pages are protected",
        "past protections are unknown",
    ),
    "newusers": (
        "select count(*) from user where user_registration >= '2010'",
        "accounts were registered",
        "it is unknown who made them",
    ),
}


class Coverage(NamedTuple):
    # Today's tables.
    has_accounts: bool = True
    has_groups: bool = True
    has_blocks: bool = True
    has_archive: bool = True
    has_parent_ids: bool = True
    latest_only: bool = False
    has_registrations: bool = True
    has_tags: bool = True
    has_suppressions: bool = True
    has_protections: bool = False
    has_protected_titles: bool = False
    has_redirect_targets: bool = False
    # Whether most revisions' texts were read.
    has_texts: bool = False
    # Each type of log. One with no entry counts too, unless the tables show that it is withheld.
    has_move_log: bool = True
    has_delete_log: bool = True
    has_newusers_log: bool = True
    has_renameuser_log: bool = True
    has_rights_log: bool = True
    has_block_log: bool = True
    has_protect_log: bool = True
    # Whether texts were kept, by --text.
    has_words: bool = False

    @classmethod
    def of_row(cls, row: dict[str, Any], rows: dict[str, int] | None, is_fetched: bool) -> "Coverage":
        """Older loads recorded only the first six, so the rest is told by their counts of rows, if they have any."""
        assumed = cls(
            has_registrations=row["has_accounts"],
            has_tags=rows is None or "change_tag" in rows or row["has_archive"],
            has_suppressions=row["has_accounts"],
            # An earlier release's fetch left that log out.
            has_protect_log=not is_fetched,
            has_protected_titles=bool(row.get("has_protections") and (row["has_archive"] or is_fetched)),
        )
        assumed = assumed if rows is None or rows.get("logging") else assumed.without_logs()
        return assumed._replace(**{name: row[name] for name in cls._fields if row.get(name) is not None})

    def without_logs(self, types: list[str] | None = None) -> "Coverage":
        names = [each for each in self._fields if each.endswith("_log")]
        return self._replace(**{each: False for each in names if types is None or each[4:-4] in types})


def with_logs_of(drafts: Drafts, coverage: Coverage) -> tuple[Coverage, list[str]]:
    """Also gives a warning for each type of log that is withheld from a source that has others."""
    if not drafts.row("select exists (from logging)")[0]:
        return coverage.without_logs(), []
    withheld = dict(_withheld_logs(drafts))
    return coverage.without_logs(list(withheld)), list(withheld.values())


def _withheld_logs(drafts: Drafts) -> Iterator[tuple[str, str]]:
    for kind, (signs, what_shows, cost) in SIGNS_OF_A_LOG.items():
        if drafts.row(f"select exists (from logging where log_type = '{kind}')")[0]:
            continue
        if (count := drafts.row(signs)[0]) >= ENOUGH_SIGNS:
            way_out = "The wiki may keep that log private ($wgLogRestrictions), or not at all."
            yield kind, f"The log has no entry of type `{kind}`, though {count:,} {what_shows}, so {cost}. {way_out}"
