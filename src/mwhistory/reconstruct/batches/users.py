"""User evidence to account states and unlinked entries."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

import pyarrow as pa

from mwhistory.mediawiki.logs.user_entries import USER_PAGE_MOVE
from mwhistory.reconstruct.batches.arrow import ByKind, Input, Row, by_component, columns, schema_of
from mwhistory.reconstruct.linking import Performer
from mwhistory.reconstruct.users.evidence import Account, LiveBlock, UserEvent
from mwhistory.reconstruct.users.history import UserState, reconstruct_users

ACCOUNT = "account_id name registered_at first_seen_at memberships blocks has_edits snapshot_end"
EVENT = (
    "kind happened_at name new_name log_id log_action account_id old_groups groups group_expiries block_flags "
    "block_id total until is_end_unknown user_id user_text fingerprint"
)
OUTPUTS = {
    "state": (
        "account_id name groups blocks groups_today blocks_today created_at creation_action "
        "event_type start_at end_at has_block_end block_until log_id user_id user_text inferred_from"
    ),
    "unlinked": "log_id reason",
}
SCHEMA = schema_of(
    "row_kind string, wiki_db string, component bigint, "
    "account_id bigint, name string, groups array<string>, blocks array<string>, "
    "groups_today array<string>, blocks_today array<string>, created_at bigint, creation_action string, "
    "event_type string, start_at bigint, end_at bigint, has_block_end boolean, block_until bigint, log_id bigint, "
    "user_id bigint, user_text string, inferred_from string, reason string"
)
EVENT_TYPES = {"block": "alterblocks", "unblock": "alterblocks"}


def walk_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    inputs = {
        "account": Input("account_id", lambda rows: map(_account, *columns(rows, ACCOUNT))),
        "event": Input("happened_at name new_name", lambda rows: map(_event, zip(*columns(rows, EVENT), strict=True))),
    }
    return by_component(batches, inputs, OUTPUTS, SCHEMA, _reconstruct)


def _reconstruct(evidence: ByKind) -> ByKind:
    accounts, events = [account for account, _ in evidence["account"]], evidence["event"]
    snapshot_end = evidence["account"][0][1] if accounts else 0
    history = reconstruct_users(accounts, events, snapshot_end)
    latest = {state.account: state for state in history.states}
    return {
        "state": [_state(each, latest[each.account]) for each in history.states],
        "unlinked": list(history.unlinked),
    }


def _account(
    user_id: int,
    name: str,
    registered_at: int | None,
    first_seen_at: int | None,
    groups: list[dict] | None,
    blocks: list[dict] | None,
    has_edits: bool,
    snapshot_end: int,
) -> tuple[Account, int]:
    memberships = None if groups is None else {each["name"]: each["until"] for each in sorted(groups, key=repr)}
    live_blocks = None if blocks is None else [LiveBlock(**each) for each in sorted(blocks, key=repr)]
    return Account(
        user_id, name, registered_at, first_seen_at, memberships, live_blocks, has_edits=has_edits
    ), snapshot_end


def _event(row: Row) -> UserEvent:
    *head, groups, expiries, flags, block_id, total, until, is_end_unknown, user_id, user_text, fingerprint = row
    kind, time, name, new_name, log_id, action, account_id, old_groups = head
    return UserEvent(
        kind, time, name, new_name, log_id, action, account_id, old_groups,
        dict(zip_longest(groups or (), expiries or ())), expiries is not None, tuple(flags or ()), block_id,
        (total or 1) > 1, until, is_end_unknown, Performer(user_id, user_text), fingerprint,
        None if log_id else USER_PAGE_MOVE,
    )  # fmt: skip


def _state(state: UserState, today: UserState) -> Row:
    account, cause = state.account, state.cause
    creation = account.creation
    return (
        account.user_id, state.name, state.groups, state.blocks, sorted(today.groups), today.blocks,
        account.created_at, creation and creation.action, EVENT_TYPES.get(cause.kind, cause.kind),
        state.start, state.end, cause.kind == "block" and not cause.is_end_unknown,
        cause.until, cause.log_id, *cause.performer, cause.inferred_from,
    )  # fmt: skip
