"""Evidence from user pages: a rename moves them, so their move can stand in for a lost rename."""

from math import inf

from mwhistory.mediawiki.times import DAY
from mwhistory.reconstruct.users.evidence import Account, UserEvent

# Before renames moved the pages themselves, people did so by hand, about then.


def first_logged_uses(renames: list[UserEvent]) -> dict[str | None, int]:
    """When a logged rename first led to each name. The renames come oldest first."""
    return {each.new_name: each.time for each in reversed(renames) if not each.inferred_from}


def is_lost_rename(
    move: UserEvent, renamed: Account | None, namesake: Account | None, explained_from: dict[str | None, int]
) -> bool:
    """People also move user pages that were merely misnamed, so nothing else may explain the move."""
    if renamed is None or move.performer.user_id == renamed.user_id:
        return False
    if explained_from.get(move.new_name, inf) <= move.time + DAY:
        return False
    was_there = (renamed.known_since() or renamed.first_seen_at or inf) < move.time
    return was_there and (namesake is None or (namesake.known_since() or -inf) >= move.time)
