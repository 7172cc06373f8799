from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwhistory.mediawiki.logs.durations import expiry
from mwhistory.mediawiki.logs.events import Entry
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.logs.php import serialize
from mwhistory.mediawiki.namespaces import Namespace, Prefixes
from mwhistory.mediawiki.times import from_digits, to_digits

NOW = from_digits("20130131120000")
GERMAN = Prefixes(
    [Namespace(2, "Benutzer", "User", False, ("Benutzerin",)), Namespace(3, "Benutzer Diskussion", "User talk", False)]
)


def parsed(kind, params="", title="Mira", comment=None):
    data = params if isinstance(params, bytes) else params.encode() if isinstance(params, str) else serialize(params)
    return parse_entry(Entry(*kind.split("/"), NOW, 2, title, None, data, comment), GERMAN)


@pytest.mark.parametrize(
    ("duration", "expected"),
    [
        *((unlimited, None) for unlimited in ("infinite", "indefinite", "never", "", "infinity", " Infinity ")),
        ("2 weeks 36 hours", "20130216000000"),
        ("1 month", "20130303120000"),
        ("100 years", "21130131120000"),
        ("1 fortnight", "20130214120000"),
        ("48hours", "20130202120000"),
        ("+1 day, 5 minutes", "20130201120500"),
        ("next week", "20130204120000"),
        ("tomorrow", "20130201000000"),
        ("2013-08-21T09:40:00", "20130821094000"),
        ("2013-08-21T09:40:00Z", "20130821094000"),
        ("2013-08-21T11:40:00+02:00", "20130821094000"),
        ("Wed, 21 Aug 2013 09:40:00 GMT", "20130821094000"),
        ("21 Aug 2013 09:40:00 GMT", "20130821094000"),
        ("21 Aug 2013 04:40 EST", "20130821094000"),
        ("21 Aug 2013", "20130821000000"),
        ("2013-08-21", "20130821000000"),
        ("20130821094000", "20130821094000"),
        ("18:15", "20130131181500"),
        ("99999999 years", "99991231235959"),
    ],
)
def test_block_durations(duration, expected):
    until = expiry(duration, NOW)
    assert (until and to_digits(until)) == expected


@pytest.mark.parametrize("line", Path(__file__).with_name("durations.tsv").read_text().splitlines()[1:])
def test_a_duration_is_read_as_php_reads_it(line):
    """The table holds the answers of PHP 8.2's strtotime, and - where it refuses."""
    duration, expected = line.split("\t")
    event = parse_entry(Entry("block", "block", from_digits("20250416120000"), 2, "Mira", 0, duration.encode()), GERMAN)
    assert (event.kind, event.reason) == ("block", None)
    assert ("-" if event.is_end_unknown else to_digits(event.until)) == expected


@pytest.mark.parametrize(
    ("comment", "reason"),
    [
        ("Alte Version 20250202000000!Blue heron.svg gelöscht: unscharf", "files-only"),
        ("Deleted old revision 20250202000000!Blue_h...", "files-only"),
        ("a copy of 20250202000000!Egret.svg", None),
    ],
)
def test_deleting_an_old_version_of_a_file_is_no_deletion_of_its_page(comment, reason):
    assert parse_entry(Entry("delete", "delete", NOW, 6, "Blue_heron.svg", comment=comment), GERMAN).reason == reason


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("Benutzer Diskussion:Blue Heron", (3, "Blue_Heron")),
        ("user_talk: Blue  Heron\n1", (3, "Blue_Heron")),
        ("Benutzerin:Mira\xa0K", (2, "Mira_K")),
        ("Benutzerin Diskussion:Mira", (3, "Mira")),
        ("Image:Heron.png\n", (6, "Heron.png")),
        ("Voyage: Book Two", (0, "Voyage:_Book_Two")),
        ({"4::target": "Talk:A:B", "5::noredir": "0"}, (1, "A:B")),
    ],
)
def test_move_targets(target, expected):
    event = parsed("move/move", target)
    assert (event.new_namespace, event.new_title) == expected


@pytest.mark.parametrize(
    ("params", "title", "comment"),
    [
        ({"4::olduser": "Mira", "5::newuser": "Mira K"}, "Mira_K", "[[User:A|A]] and [[User:B|B]]"),
        ("", "Mira_K", "[[Benutzer:Mira|Mira]] heißt nun [[Benutzer:Mira K|Mira K]]"),
        ("Mira K", "Mira", "see [[Project:Requests|the request]] and [[Help:Names|the rules]]"),
    ],
)
def test_renames(params, title, comment):
    event = parsed("renameuser/renameuser", params, title, comment)
    assert (event.title, event.new_title) == ("Mira", "Mira K")


@pytest.mark.parametrize(
    ("params", "comment", "groups", "expiries"),
    [
        (
            {"5::newgroups": {0: "editor", 5: "bot"}, "newmetadata": [{"expiry": None}, {"expiry": "20130131120001"}]},
            "",
            ["editor", "bot"],
            [None, NOW + 1],
        ),
        ({"4::oldgroups": "", "5::newgroups": "editor, bot"}, "", ["editor", "bot"], None),
        ("editor\neditor, bot", "", ["editor", "bot"], None),
        ("editor\n", "", [], None),
        ("", "=editor,bot", ["editor", "bot"], None),
        ("", "+editor +bot", ["editor", "bot"], None),
    ],
)
def test_rights(params, comment, groups, expiries):
    event = parsed("rights/rights", params, comment=comment)
    assert (event.new_groups, event.group_expiries) == (groups, expiries)


@pytest.mark.parametrize(
    ("params", "flags", "until"),
    [
        ({"5::duration": "1 hour", "6::flags": "nocreate,noemail"}, ["nocreate", "noemail"], NOW + 3600),
        ("1 hour\nnocreate", ["nocreate"], NOW + 3600),
        ("", [], None),
    ],
)
def test_blocks(params, flags, until):
    event = parsed("block/block", params)
    assert (event.kind, event.block_flags, event.until) == ("block", flags, until)


def test_a_link_in_a_reason_is_not_the_name_of_a_new_account():
    assert parsed("newusers/create2", comment="as asked at [[Project:Requests|requests]]").title == "Mira"


@pytest.mark.parametrize(
    ("kind", "params", "title", "reason"),
    [
        *(
            ("block/block", "", title, "not-an-account")
            for title in ("192.0.2.1", "192.0.2.0/24", "2001:DB8:0:0:0:0:0:1", "#8841")
        ),
        ("block/block", "", "Fan_of_192.0.2.1", None),
        ("rights/rights", "\nbot", "Mira@home", None),
        ("rights/rights", "made an administrator", "Mira", "unparsable"),
        ("rights/rights", "\nTrusted users", "Mira", None),
        ("rights/blockautopromote", {"4::oldgroups": [], "5::newgroups": []}, "Mira", "no-change"),
        ("rights/restoreautopromote", "", "Mira", "no-change"),
        ("move/move", 'a:1:{s:9:"4::target";s:99:"cut', "Mira", "unparsable"),
        ("move/move", "", "Mira", "unparsable"),
        ("merge/merge", "Heron\nyesterday", "Mira", "unparsable"),
        ("delete/restore", {":assoc:count": {"revisions": 0, "files": 1}}, "Mira", "files-only"),
    ],
)
def test_an_entry_that_gives_no_event_says_why(kind, params, title, reason):
    assert parsed(kind, params, title).reason == reason


KEYS = "4::target 4::dest 5::mergepoint 4::userid 4::olduser 5::newuser".split()
KEYS += "5::newgroups newmetadata 5::duration 6::flags blockId".split()
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(), lambda inner: st.lists(inner, max_size=3), max_leaves=5
)


@given(
    st.sampled_from(
        [
            "move/move",
            "merge/merge",
            "delete/restore",
            "newusers/create",
            "renameuser/renameuser",
            "rights/rights",
            "block/block",
        ]
    ),
    st.binary() | st.text("0123456789 :-+.TZdaysyerinf\n") | st.dictionaries(st.sampled_from(KEYS), anything),
    st.text(max_size=8),
)
def test_no_entry_crashes_the_parser(kind, params, title):
    event = parsed(kind, params, title)
    assert event.reason or (event.kind and event.title)
