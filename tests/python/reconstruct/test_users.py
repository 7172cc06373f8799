"""Stories of accounts, each about one rule of the walk."""

from mwhistory.reconstruct.linking import Performer
from mwhistory.reconstruct.users.evidence import Account, LiveBlock, UserEvent
from mwhistory.reconstruct.users.history import reconstruct_users

END = 1_000_001


def logged(kind, name, at, to=None, **more):
    return UserEvent(kind, at, name, to, **{"log_id": at} | more)


def life(accounts, events, user_id, field):
    states = reconstruct_users(accounts, events, END).states
    return [(getattr(each, field), each.start) for each in states if each.account.user_id == user_id]


def namesakes():
    return [Account(1, "Mira K", 100), Account(2, "Mira", 600)], [logged("rename", "Mira", 500, "Mira K")]


def test_a_freed_name_can_be_taken_by_another_account():
    assert life(*namesakes(), 1, "name") == [("Mira", 100), ("Mira K", 500)]
    assert life(*namesakes(), 2, "name") == [("Mira", 600)]


def test_an_entry_may_show_the_name_of_today_or_of_its_time():
    accounts, renames = namesakes()
    events = [
        logged("block", "Mira K", 200, block_flags=("a",)),
        logged("block", "Mira", 300, block_flags=("b",)),
        *renames,
    ]
    assert life(accounts, events, 1, "blocks") == [([], 100), (["a"], 200), (["b"], 300), (["b"], 500)]


def test_a_name_that_another_account_had_is_not_claimed():
    accounts = [Account(1, "Mira K", 100), Account(2, "Mira", 200)]
    assert life(accounts, [logged("rename", "Mira", 500, "Mira K")], 2, "name") == [(None, 200), ("Mira", 500)]


def test_a_block_ends_at_its_expiry_unless_another_replaces_it_or_the_snapshot_ends():
    events = [
        logged("block", "Mira", 200, until=400),
        logged("block", "Mira", 300, until=500),
        logged("block", "Mira", 600, until=END),
    ]
    assert life([Account(1, "Mira", 100)], events, 1, "blocks") == [
        ([], 100),
        (["noflags"], 200),
        (["noflags"], 300),
        ([], 500),
        (["noflags"], 600),
    ]


def test_blocks_with_ids_stand_side_by_side():
    events = [
        logged("block", "Mira", 200, block_id=1, block_flags=("a",)),
        logged("block", "Mira", 300, block_id=2, block_flags=("b",)),
        logged("unblock", "Mira", 400, block_id=1),
    ]
    assert life([Account(1, "Mira", 100)], events, 1, "blocks") == [
        ([], 100),
        (["a"], 200),
        (["a", "b"], 300),
        (["b"], 400),
    ]


def test_rights_given_in_the_second_of_creation_count_and_expire():
    events = [
        logged("altergroups", "Mira", 100, log_id=1, new_groups={"bot": 300}),
        logged("create", "Mira", 100, log_id=2, user_id=1),
    ]
    assert life([Account(1, "Mira", 100, groups={})], events, 1, "groups") == [([], 100), (["bot"], 100), ([], 300)]


def test_a_group_that_is_gone_at_the_next_sighting_ends_halfway():
    events = [
        logged("altergroups", "Mira", 200, new_groups={"bot": None}),
        logged("altergroups", "Mira", 400, old_groups=[], new_groups={"sysop": None}),
    ]
    assert life([Account(1, "Mira", 100)], events, 1, "groups") == [
        ([], 100),
        (["bot"], 200),
        ([], 300),
        (["sysop"], 400),
    ]


def test_the_tables_give_what_the_installer_granted_and_a_lost_block():
    account = Account(1, "Admin", 100, groups={"sysop": None}, blocks=[LiveBlock(700, None)])
    states = reconstruct_users([account], [], END).states
    assert [(each.start, each.groups, each.blocks) for each in states] == [
        (100, ["sysop"], []),
        (700, ["sysop"], ["noflags"]),
    ]


def test_a_moved_user_page_tells_of_a_lost_rename_unless_its_owner_moved_it():
    def names(mover):
        move = logged(
            "rename", "Mira", 500, "Mira K", log_id=None, inferred_from="user-page-move", performer=Performer(mover)
        )
        return life([Account(1, "Mira K", 100)], [move], 1, "name")

    assert names(mover=9) == [("Mira", 100), ("Mira K", 500)]
    assert names(mover=1) == [("Mira K", 100)]


def test_an_entry_older_than_every_holder_of_its_name_is_left_out():
    assert reconstruct_users([Account(1, "Mira", 900)], [logged("block", "Mira", 200)], END).unlinked == [
        (200, "no-account")
    ]


def test_an_account_that_edited_at_an_unknown_time_has_a_state():
    (state,) = reconstruct_users([Account(1, "Mira", None, None, None, None, has_edits=True)], [], 99).states
    assert (state.name, state.start) == ("Mira", None)
