"""What must be there before a snapshot is published. That no verdict refuses it says nothing if there are none."""

from collections.abc import Iterator
from itertools import chain, product
from typing import Any

from mwhistory.building.baselines import Baseline
from mwhistory.building.input import BuildInput
from mwhistory.home.verdicts import LOSS_GUARDS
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
    "redirects_against_the_source",
    "words_unbalanced",
    "runs_against_the_text",
]
OF_A_REFERENCE_WIKI = LOSS_GUARDS


def require_proof(
    build: BuildInput,
    baselines: list[Baseline],
    guards: list[dict[str, Any]],
    in_history: dict[str, int],
    stored: dict[str, int],
) -> None:
    """No `accept` gets around this."""
    if gap := next(chain(_unguarded(baselines, guards), _unaccounted(build, guards, in_history, stored)), None):
        raise Failure(
            f"Snapshot {build.snapshot} is not published, because its check is not whole: {gap}. "
            "Run the whole build, with the project's own models."
        )


def _unguarded(baselines: list[Baseline], guards: list[dict[str, Any]]) -> Iterator[str]:
    known = {(each["reference_snapshot"], each["wiki_db"], each["metric"]) for each in guards}
    for publication, wikis in baselines:
        for wiki, metric in product(wikis, OF_A_REFERENCE_WIKI):
            if (publication.snapshot, wiki, metric) not in known:
                yield f"{wiki} has no verdict on {metric} against {publication.snapshot}"


def _unaccounted(
    build: BuildInput, guards: list[dict[str, Any]], in_history: dict[str, int], stored: dict[str, int]
) -> Iterator[str]:
    known = {(each["wiki_db"], each["metric"]): each["new_value"] for each in guards}
    for wiki, load in build.loads.items():
        if missing := [each for each in OF_A_LOADED_WIKI if known.get((wiki, each)) is None]:
            yield f"{wiki} has no verdict on {missing[0]}"
            continue
        loaded = stored.get(wiki, 0) if load.revisions is None else load.revisions
        accounted = in_history.get(wiki, 0) + sum(known[wiki, each] for each in LEFT_OUT)
        if abs(loaded - accounted) != known[wiki, "revisions_unaccounted"]:
            yield f"{wiki} was loaded with {loaded:,} revisions, and the verdicts account for {accounted:,}"
