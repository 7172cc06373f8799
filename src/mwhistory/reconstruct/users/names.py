"""The backward walk over renames, and whose the other entries are."""

from collections import defaultdict
from math import inf
from typing import NamedTuple

from mwhistory.mediawiki.times import DAY
from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS, Unlinked
from mwhistory.reconstruct.users.evidence import Account, UserEvent
from mwhistory.reconstruct.users.user_pages import first_logged_uses, is_lost_rename


class Tenure(NamedTuple):
    account: Account
    until: float


def link_events(accounts: list[Account], events: list[UserEvent]) -> list[Unlinked]:
    """Give each account its first name, its creation and its events. The events come oldest first."""
    by_id = {account.user_id: account for account in accounts}
    by_name_today = {account.name: account for account in accounts}
    renames = [event for event in events if event.kind == "rename"]
    renamed = {name for event in renames for name in event.subjects()}
    creations = {(event.user_id, event.name) for event in events if event.kind == "create"}
    with_own_entry = {each.user_id for each in accounts if (each.user_id, each.name) in creations}
    unlinked, by_name = [], []
    for event in events:
        named = by_id.get(event.user_id or 0) if event.kind == "create" else None
        namesake = None if event.name in renamed else by_name_today.get(event.name or "")
        if named and _id_fits(named, event, namesake, has_own_entry=named.user_id in with_own_entry):
            unlinked += _link_creation(named, event)
        elif event.kind != "rename":
            event.user_id = None if named else event.user_id
            by_name.append(event)
    tenures, lost = _undo_renames(accounts, renames)
    for event in sorted(by_name, key=lambda event: event.kind != "create"):
        account = None if event.user_id else _account_for(event, tenures[event.name])
        if account is None:
            lost.append(event)
        elif event.kind == "create":
            unlinked += _link_creation(account, event)
        else:
            account.events.append(event)
    return unlinked + [Unlinked(event.log_id, _why_lost(event)) for event in lost if event.log_id]


def _id_fits(account: Account, creation: UserEvent, namesake: Account | None, has_own_entry: bool) -> bool:
    """An imported log has the old wiki's ids. Under another name, only the time can show that it is this account."""
    if creation.name == account.name:
        return True
    is_of_another_wiki = ">" in (creation.performer.user_text or "")
    if has_own_entry or is_of_another_wiki:
        return False
    if account.registered_at is None:
        return namesake is None or (namesake.user_id > account.user_id and not _was_seen_first(namesake, account))
    return abs(account.registered_at - creation.time) <= DAY


def _was_seen_first(one: Account, other: Account) -> bool:
    return (one.first_seen_at or inf) < (other.first_seen_at or inf)


def _why_lost(event: UserEvent) -> str:
    """Name@wiki is an account of another wiki, unless a local one is called so."""
    return "not-an-account" if event.kind == "altergroups" and "@" in (event.name or "") else "no-account"


def _undo_renames(
    accounts: list[Account], renames: list[UserEvent]
) -> tuple[defaultdict[str | None, list[Tenure]], list[UserEvent]]:
    """Each name's holders, latest first, and the renames that fit no account."""
    holders: dict[str | None, Account] = {}
    tenures: defaultdict[str | None, list[Tenure]] = defaultdict(list)
    # Files made at different moments can show two accounts under one name: the newer account has it today.
    for account in sorted(accounts, key=lambda account: -account.user_id):
        if holders.setdefault(account.name, account) is account:
            account.first_name = account.name
            tenures[account.name].append(Tenure(account, inf))
    lost = []
    explained_from = first_logged_uses(renames)
    for rename in reversed(renames):
        renamed = holders.get(rename.new_name)
        if rename.inferred_from and not is_lost_rename(rename, renamed, holders.get(rename.name), explained_from):
            continue
        if renamed is None or not _existed(renamed, rename.time):
            lost.append(rename)
            continue
        if successor := holders.get(rename.name):
            _take_name_from(successor, rename)
        holders[rename.name] = holders.pop(rename.new_name)
        renamed.first_name = rename.name
        renamed.events.append(rename)
        tenures[rename.name].append(Tenure(renamed, rename.time))
    return tenures, lost


def _take_name_from(successor: Account, rename: UserEvent) -> None:
    """Another account had the name until this rename, so the successor was made later, or had another name."""
    since = successor.known_since()
    if since is not None and since < rename.time - SAME_REQUEST_SECONDS:
        lost = UserEvent("rename", rename.time, None, rename.name, rename.log_id, inferred_from="conflict")
        successor.events.append(lost)
        successor.first_name = None
    else:
        successor.freed_by = rename


def _account_for(event: UserEvent, tenures: list[Tenure]) -> Account | None:
    """A rename rewrites older entries, so most show today's name, but some keep that of their time."""
    candidates = [
        tenure.account
        for tenure in tenures
        if tenure.until >= event.time
        and _existed(tenure.account, event.time)
        and not (tenure.account.freed_by and event.time < tenure.account.freed_by.time)
    ]
    if not candidates:
        return None
    if event.kind == "create":
        return min(candidates, key=lambda each: (bool(each.creation), abs((each.registered_at or 0) - event.time)))
    holder_then = candidates[-1]
    was_not_rewritten = holder_then.creation and holder_then.creation.name == event.name
    return holder_then if was_not_rewritten else candidates[0]


def _link_creation(account: Account, event: UserEvent) -> list[Unlinked]:
    if account.creation is None:
        account.creation, account.created_at = event, event.time
        return []
    return [Unlinked(event.log_id, "duplicate")] if event.log_id else []


def _existed(account: Account, time: int) -> bool:
    since = account.known_since()
    return since is None or since <= time + SAME_REQUEST_SECONDS
