"""What must be there before a snapshot is published. That no verdict refuses it says nothing if there are none."""

from collections.abc import Iterator

from mwhistory.building.warehouse import Warehouse
from mwhistory.engines.interface import SOURCE_SCHEMA
from mwhistory.system.errors import Failure

LEFT_OUT = ["revisions_without_time", "revisions_without_page", "revisions_copied"]
OF_A_LOADED_WIKI = [
    *LEFT_OUT,
    "revisions_unaccounted",
    "revisions_missing",
    "revisions_duplicated",
    "overlapping_page_states",
    "overlapping_user_states",
    "pages_sharing_a_title",
    "users_sharing_a_name",
    "malformed_page_histories",
    "malformed_user_histories",
    "states_without_one_event",
    "log_entries_unaccounted",
    "overlapping_redirects",
    "overlapping_protections",
    "redirects_outside_a_life",
    "protections_outside_a_life",
]
OF_A_REFERENCE_WIKI = ["wiki_vanished", "lost_revisions", "doubled_revisions"]
FACTS = f"""
    select wiki_db, metric, new_value as value from {{history_verdicts}} where check_name <> 'growth'
    union all
    select wiki_db, 'in_history', count(*) from {{mediawiki_history}} where event_entity = 'revision' group by wiki_db
    union all
    select wiki_db, 'stored', count(*)
    from (select wiki_db from {SOURCE_SCHEMA}.revision union all select wiki_db from {SOURCE_SCHEMA}.archive)
    group by wiki_db
    union all
    select distinct wiki_db, 'in_reference', 1 from {SOURCE_SCHEMA}.reference_metrics
    where dataset = 'mediawiki_history'
"""


def require_proof(warehouse: Warehouse, parts: dict[str, str]) -> None:
    """No `accept` gets around this."""
    facts: dict[str, dict[str, int]] = {wiki: {} for wiki in warehouse.build.loads}
    for row in warehouse.rows(FACTS.format_map(parts)):
        facts.setdefault(row["wiki_db"], {})[row["metric"]] = row["value"]
    if gap := next(_gaps(warehouse, facts), None):
        raise Failure(
            f"Snapshot {warehouse.build.snapshot} is not published, because its check is not whole: {gap}. "
            "Run the whole build, with the project's own models."
        )


def _gaps(warehouse: Warehouse, facts: dict[str, dict[str, int]]) -> Iterator[str]:
    for wiki, known in facts.items():
        load = warehouse.build.loads.get(wiki)
        wanted = [*(OF_A_LOADED_WIKI if load else ()), *(OF_A_REFERENCE_WIKI if "in_reference" in known else ())]
        if missing := [each for each in wanted if known.get(each) is None]:
            yield f"{wiki} has no verdict on {missing[0]}"
        elif load:
            loaded = known.get("stored", 0) if load.revisions is None else load.revisions
            accounted = known.get("in_history", 0) + sum(known[each] for each in LEFT_OUT)
            if abs(loaded - accounted) != known["revisions_unaccounted"]:
                yield f"{wiki} was loaded with {loaded:,} revisions, and the verdicts account for {accounted:,}"
