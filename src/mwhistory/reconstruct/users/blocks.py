"""Which of an account's blocks an entry is about. From MediaWiki 1.44 there can be several, and entries name theirs."""

from mwhistory.reconstruct.users.evidence import UserEvent

# By block id. One that was logged before 1.44 has none.
Blocks = dict[int | None, UserEvent]


def blocks_beside(event: UserEvent, standing: Blocks) -> Blocks:
    """The blocks that an entry leaves as they are."""
    if event.block_id is None:
        return {}
    # An id that is new here is that of the block without one, unless the entry says that it adds a block.
    ended = event.block_id if event.block_id in standing or event.is_additional else None
    return {key: block for key, block in standing.items() if key != ended}
