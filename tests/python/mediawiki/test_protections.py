import pytest

from mwhistory.mediawiki.logs.dates import written_time
from mwhistory.mediawiki.logs.events import Entry, Restriction
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.logs.php import serialize
from mwhistory.mediawiki.namespaces import Prefixes, canonical_namespaces
from mwhistory.mediawiki.times import from_digits

NOW, MAY = from_digits("20080101000000"), from_digits("20080502123400")
EDIT, MOVE = Restriction("edit", "sysop"), Restriction("move", "sysop")
UNTIL_MAY = [EDIT._replace(until=MAY), MOVE._replace(until=MAY)]


def parsed(params, comment="", action="protect"):
    data = params.encode() if isinstance(params, str) else serialize(params)
    return parse_entry(Entry("protect", action, NOW, 0, "Heron", None, data, comment), Prefixes(canonical_namespaces()))


@pytest.mark.parametrize(
    ("params", "comment", "expected"),
    [
        ("", "see [edit=this] and [[that]] [move=sysop]", [MOVE]),
        ("", "war [edit=sysop:move=sysop] (expires 12:34, 2 May 2008 (UTC))", UNTIL_MAY),
        ("", "[edit=sysop:move=sysop] [kaskadierend]", [EDIT._replace(is_cascading=True), MOVE]),
        ("", "[edit=:move=sysop]", [MOVE]),
        ("", "[edit=sysop] (indefinite) [move=sysop] (expires 12:34, May 2, 2008 (UTC))", [EDIT, UNTIL_MAY[1]]),
        ("", "x" * 234 + "[edit=sysop] (expires", [EDIT._replace(is_end_unknown=True)]),
        ("[edit=sysop] (bis 2. Mai 2008, 12:34 Uhr (UTC)) [move=sysop] (unbeschränkt)\n", "", [UNTIL_MAY[0], MOVE]),
        ("\u200f[edit=sysop] (x)\u200f[move=sysop] (x)\ncascade", "[a=b]", [EDIT._replace(is_cascading=True), MOVE]),
        ("[edit=sysop] (expires 12:34, 2 Thermidor 2008)\n", "", [EDIT._replace(is_end_unknown=True)]),
        ({"4::description": "[create=sysop] (indefinite)"}, None, [Restriction("create", "sysop")]),
        ({"details": [{"type": "edit", "level": "sysop", "expiry": "20080502123400"}]}, "", UNTIL_MAY[:1]),
    ],
)
def test_each_format(params, comment, expected):
    event = parsed(params, comment)
    assert (event.kind, event.restrictions) == ("protect", expected)


@pytest.mark.parametrize(("comment", "level"), [("vandalism", "sysop"), ("x" * 255, None), (None, None)])
def test_an_entry_that_states_no_levels_is_marked(comment, level):
    event = parsed("", comment)
    assert (event.kind, [each.level for each in event.restrictions]) == ("protect-unstated", [level] * 2)


@pytest.mark.parametrize("params", ["Talk:Grey egret", {"4::oldtitle": "Talk:Grey egret"}])
def test_a_moved_protection_names_the_former_title(params):
    event = parsed(params, action="move_prot")
    assert (event.title, event.new_namespace, event.new_title) == ("Heron", 1, "Grey_egret")


@pytest.mark.parametrize(("params", "action"), [("", "move_prot"), ("", "other"), ({"details": ["x"]}, "modify")])
def test_what_cannot_be_read_says_so(params, action):
    assert parsed(params, action=action).reason == "unparsable"


@pytest.mark.parametrize(
    "text",
    [
        "2008年5月2日 (金) 12:34 (UTC)", "expire le 2 mai 2008 à 12:34 (UTC)", "2. 5. 2008, 12:34",
        "истекает 12:34, 2 мая 2008 (UTC)", "2. toukokuuta 2008 kello 12.34", "12h34min de 2 de maio de 2008",
        "2008. május 2., 12:34", "১২:৩৪, ২ মে ২০০৮", "12:34, 2 พฤษภาคม 2551", "2008-05-02T12:34:00",
    ],
)  # fmt: skip
def test_times_in_many_languages(text):
    assert written_time(text, NOW) == MAY


def test_a_name_of_two_months_counts_only_where_one_has_passed():
    assert written_time("12:34, 2 listopad 2008", NOW) is None
    assert written_time("12:34, 2 listopad 2008", from_digits("20081020000000")) == from_digits("20081102123400")
