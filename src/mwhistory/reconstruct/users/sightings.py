"""Evidence from later sightings: today's tables, and the old groups that each rights entry lists.

They show that a change is missing from the log, but not when it happened. It is put halfway
between the two sightings, which keeps the largest possible error smallest.
"""

from dataclasses import replace

from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS
from mwhistory.reconstruct.users.evidence import Account, LiveBlock, Memberships, UserEvent


def first_groups(account: Account, events: list[UserEvent]) -> Memberships:
    """An account whose creation is logged began with none. The installer grants groups without any entry."""
    first = next((event for event in events if event.kind == "altergroups"), None)
    if account.creation:
        return {}
    return dict.fromkeys(first.old_groups or []) if first else dict(account.groups or {})


def with_unlogged_changes(account: Account, events: list[UserEvent], last_second: int) -> list[UserEvent]:
    """The account's events, oldest first, completed so that they lead to today's groups and blocks."""
    rights = [event for event in events if event.kind == "altergroups"]
    blocks = [event for event in events if event.kind in ("block", "unblock")]
    renames = [event for event in events if event.kind == "rename"]
    completed = (
        renames + _complete_rights(account, rights, last_second) + _complete_blocks(account, blocks, last_second)
    )
    return sorted(completed, key=lambda event: (event.time, event.log_id or 0))


def _complete_rights(account: Account, rights: list[UserEvent], last_second: int) -> list[UserEvent]:
    if not rights and not account.groups:
        return []
    today, rights = account.groups, _with_standing_expiries(rights)
    if rights and today:  # Old entries lack the expiries that the table has.
        groups = {group: until or today.get(group) for group, until in rights[-1].new_groups.items()}
        rights = [*rights[:-1], replace(rights[-1], new_groups=groups)]
    sightings = [
        (each.time, None if each.old_groups is None else dict.fromkeys(each.old_groups), each) for each in rights
    ]
    completed = []
    since, held = account.created_at, first_groups(account, rights)
    for time, seen, entry in [*sightings, (last_second, today, None)]:
        if seen is not None and since is not None and (since < time or not entry):
            standing = {group: until for group, until in seen.items() if until is None or until > time}
            expiring = {group: until for group, until in held.items() if until is not None and until <= time}
            # An entry can list a membership that has just run out, so only today's table shows one granted again.
            regranted = [expiring.pop(group) for group in standing if group in expiring and not entry]
            if regranted or standing.keys() - expiring.keys() != held.keys() - expiring.keys():
                halfway = max((since + time + 1) // 2, since + (entry is None))
                groups = {group: until for group, until in expiring.items() if until > halfway}
                groups |= {
                    group: until or (held.get(group) if entry else None)
                    for group, until in standing.items()
                    if group not in expiring
                }
                completed.append(
                    UserEvent("altergroups", halfway, None, new_groups=groups, inferred_from="unlogged-groups")
                )
        if entry:
            completed.append(entry)
            since, held = entry.time, entry.new_groups
    return completed


def _with_standing_expiries(rights: list[UserEvent]) -> list[UserEvent]:
    """An entry that states no expiries leaves those of the groups that it keeps."""
    completed: list[UserEvent] = []
    for entry in rights:
        if completed and not entry.states_expiries:
            running = {group: until for group, until in completed[-1].new_groups.items() if (until or 0) > entry.time}
            entry = replace(entry, new_groups={group: running.get(group) for group in entry.new_groups})
        completed.append(entry)
    return completed


def _with_end_from(today: list[LiveBlock], entry: UserEvent) -> UserEvent:
    """The table has the end of a block whose duration cannot be read, if it still stands."""
    if entry.is_end_unknown:
        for block in today:
            if abs(block.since - entry.time) <= SAME_REQUEST_SECONDS:
                return replace(entry, until=block.until, is_end_unknown=False)
    return entry


def _complete_blocks(account: Account, blocks: list[UserEvent], last_second: int) -> list[UserEvent]:
    if account.blocks is None or not (blocks or account.blocks):
        return blocks
    blocks = [_with_end_from(account.blocks, entry) for entry in blocks]
    additional = {entry.block_id for entry in blocks if entry.is_additional}
    last = next((entry for entry in reversed(blocks) if entry.block_id not in additional), None)
    logged_at = [entry.time for entry in blocks if entry.is_additional]
    unlogged = [
        # Each of today's blocks stands beside the earlier ones, under an id that no entry has.
        UserEvent(
            "block", block.since, None, block_id=-index or None, is_additional=True, until=block.until,
            inferred_from="block-table",
        )
        for index, block in enumerate(sorted(account.blocks, key=lambda block: block.since))
        if not last or block.since > last.time + SAME_REQUEST_SECONDS
        if all(abs(block.since - time) > SAME_REQUEST_SECONDS for time in logged_at)
    ]  # fmt: skip
    if last and last.kind == "block" and not account.blocks and (last.until is None or last.until > last_second):
        unlogged.append(
            UserEvent(
                "unblock", max((last.time + last_second) // 2, last.time + 1), None, inferred_from="unlogged-unblock"
            )
        )
    return blocks + unlogged
