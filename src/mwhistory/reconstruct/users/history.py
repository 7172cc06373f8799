"""Links a component's events to its accounts, then plays each account's life forward into states."""

from dataclasses import dataclass
from typing import NamedTuple

from mwhistory.reconstruct.linking import Unlinked, in_order_once
from mwhistory.reconstruct.users.blocks import blocks_beside
from mwhistory.reconstruct.users.evidence import Account, UserEvent
from mwhistory.reconstruct.users.names import link_events
from mwhistory.reconstruct.users.sightings import first_groups, with_unlogged_changes

# Stands for the flags of a block that has none, so that a blocked account's list is never empty.
NO_FLAGS = "noflags"


@dataclass(slots=True)
class UserState:
    account: Account
    cause: UserEvent
    start: int | None
    name: str | None
    groups: list[str]
    blocks: list[str]
    end: int | None = None


class UserHistory(NamedTuple):
    states: list[UserState]
    unlinked: list[Unlinked]


def reconstruct_users(accounts: list[Account], events: list[UserEvent], snapshot_end: int) -> UserHistory:
    events, repeats = in_order_once(events)
    unlinked = link_events(accounts, events)
    # As at Wikimedia, an account that never edited and of which nothing is dated is left out.
    dated = [each for each in accounts if each.events or each.known_since() or each.first_seen_at or each.has_edits]
    return UserHistory([state for each in dated for state in Life(each, snapshot_end).play()], repeats + unlinked)


class Life:
    def __init__(self, account: Account, snapshot_end: int) -> None:
        logged = sorted(account.events, key=lambda each: (each.time, each.log_id or 0))
        self._account = account
        self._last_second = max([snapshot_end - 1, *(event.time for event in logged[-1:])])
        self._events = with_unlogged_changes(account, logged, self._last_second)
        self._name = account.first_name
        self._groups = first_groups(account, logged)
        self._blocks: dict[int | None, UserEvent] = {}
        self._states: list[UserState] = []

    def play(self) -> list[UserState]:
        self._begin()
        for event in self._events:
            self._expire(event.time)
            self._apply(event)
        self._expire(self._last_second)
        return self._states

    def _begin(self) -> None:
        account = self._account
        # An edit that is older than its account was imported.
        if start := account.known_since() or account.first_seen_at:
            start = min([start, *(event.time for event in self._events[:1])])
        cause = account.creation or UserEvent("create", 0, None, inferred_from="unclosed")
        if account.freed_by and (start is None or start < account.freed_by.time):
            start = account.freed_by.time
            if not account.creation:
                account.created_at = start
                cause = UserEvent("create", 0, None, log_id=account.freed_by.log_id, inferred_from="conflict")
        self._add(cause, start)

    def _apply(self, event: UserEvent) -> None:
        if event.kind == "rename":
            self._name = event.new_name
        elif event.kind == "altergroups":
            self._groups = dict(event.new_groups)
        else:
            self._blocks = blocks_beside(event, self._blocks)
            if event.kind == "block":
                self._blocks[event.block_id] = event
        self._add(event, event.time)

    def _expire(self, limit: int) -> None:
        """End the blocks and memberships that run out by this time."""
        if not self._blocks and not self._groups:
            return
        ends = [(block.until, "unblock") for block in self._blocks.values() if block.until is not None]
        ends += [(until, "altergroups") for until in self._groups.values() if until is not None]
        for time, kind in sorted({end for end in ends if end[0] <= limit}):
            if kind == "unblock":
                self._blocks = {key: block for key, block in self._blocks.items() if block.until != time}
            else:
                self._groups = {group: until for group, until in self._groups.items() if until != time}
            inferred_from = "unblock" if kind == "unblock" else "group-expiry"
            self._add(
                UserEvent(kind, time, None, log_id=self._states[-1].cause.log_id, inferred_from=inferred_from), time
            )

    def _add(self, cause: UserEvent, start: int | None) -> None:
        if self._states and start is not None:
            start = self._states[-1].end = max(start, self._states[-1].start or start)
        flags = {flag: None for block in self._blocks.values() for flag in block.block_flags or [NO_FLAGS]}
        self._states.append(UserState(self._account, cause, start, self._name, list(self._groups), list(flags)))
