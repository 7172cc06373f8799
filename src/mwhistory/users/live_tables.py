"""Evidence from `user_groups` and the block table: today's rows can stand in for what the log lacks."""

from dataclasses import replace

from mwhistory.linking import SAME_REQUEST_SECONDS
from mwhistory.users.evidence import Account, Memberships, UserEvent


def first_groups(account: Account, events: list[UserEvent]) -> Memberships:
    """The groups before the first rights entry. The installer and maintenance scripts grant them without one."""
    first = next((event for event in events if event.kind == "altergroups"), None)
    return dict.fromkeys(first.old_groups or []) if first else dict(account.groups or {})


def with_live_rows(account: Account, events: list[UserEvent]) -> list[UserEvent]:
    """Add the expiries that old rights entries lack, and the blocks whose entries are lost."""
    events = list(events)
    last = max((index for index, event in enumerate(events) if event.kind == "altergroups"), default=None)
    if last is not None and account.groups:
        groups = {group: until or account.groups.get(group) for group, until in events[last].new_groups.items()}
        events[last] = replace(events[last], new_groups=groups)
    logged = max((event.time for event in events if event.kind in ("block", "unblock")), default=0)
    for block in sorted(account.blocks or [], key=lambda block: block.since):
        if block.since > logged + SAME_REQUEST_SECONDS:
            events.append(UserEvent("block", block.since, None, until=block.until, inferred_from="block-table"))
    return sorted(events, key=lambda event: event.time)


def closing_events(account: Account, groups: Memberships, is_blocked_for_good: bool, time: int) -> list[UserEvent]:
    """Changes that must have happened, at a time that nothing tells. They are dated to the snapshot's last second."""
    events = []
    if account.groups is not None:
        today = {group: until for group, until in account.groups.items() if until is None or until > time}
        # A membership that runs out after the snapshot may have been cleared away by the time of the dump.
        today |= {group: until for group, until in groups.items() if until is not None}
        if today.keys() != groups.keys():
            events.append(UserEvent("altergroups", time, None, new_groups=today, inferred_from="group-table"))
    if is_blocked_for_good and account.blocks == []:
        events.append(UserEvent("unblock", time, None, inferred_from="block-table"))
    return events
