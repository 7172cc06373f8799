"""What the user walk is given: today's accounts and the log's events."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mwhistory.reconstruct.linking import NOBODY, Performer

# Each group with the time at which the membership ends, if it does.
Memberships = dict[str, int | None]


class LiveBlock(NamedTuple):
    since: int
    until: int | None


@dataclass(slots=True, eq=False)
class UserEvent:
    """A create, rename, altergroups, block or unblock. One that was not logged says where it is `inferred_from`."""

    kind: str
    time: int
    name: str | None
    new_name: str | None = None
    log_id: int | None = None
    action: str | None = None
    user_id: int | None = None
    old_groups: list[str] | None = None
    new_groups: Memberships = field(default_factory=dict)
    # Autopromotions and old entries list the groups without their expiries.
    states_expiries: bool = True
    block_flags: tuple[str, ...] = ()
    block_id: int | None = None
    # Whether the log says that the account's other blocks stand beside this one.
    is_additional: bool = False
    until: int | None = None
    is_end_unknown: bool = False
    performer: Performer = NOBODY
    fingerprint: int | None = None
    inferred_from: str | None = None

    def subjects(self) -> list[str | None]:
        return [self.name, self.new_name] if self.new_name else [self.name]


@dataclass(slots=True, eq=False)
class Account:
    """`groups` and `blocks` are today's, or None where the source lacks their table."""

    user_id: int
    name: str
    registered_at: int | None = None
    # When its first edit reached the wiki.
    first_seen_at: int | None = None
    groups: Memberships | None = None
    blocks: list[LiveBlock] | None = None

    # What the walk finds. The first name is None where it cannot be told.
    creation: UserEvent | None = None
    created_at: int | None = None
    first_name: str | None = None
    events: list[UserEvent] = field(default_factory=list)
    # The rename by which another account gave up this one's first name.
    freed_by: UserEvent | None = None
    has_edits: bool = False

    def known_since(self) -> int | None:
        """When it was made, as far as the wiki recorded that. A first edit can be an imported, older one."""
        if self.registered_at is None or self.created_at is None:
            return self.created_at if self.registered_at is None else self.registered_at
        return min(self.registered_at, self.created_at)
