"""What a real MediaWiki hides from its visitors is not in the public output. Each string that is played has a mark."""

import re
import time
from contextlib import closing
from urllib.parse import quote

import httpx
from projects import built
from servers import PASSWORD
from sites import crawled, written

from mwhistory.load.loader import Request, load
from mwhistory.mediawiki.api import Api
from simulator.mediawiki import BOT_NAME

MARK = re.compile(r"Mark[a-z]+|127\.0\.0\.1\b(?!:|/)")


def play(wiki, api):
    token = api.query({"meta": "tokens"})["query"]["tokens"]["csrftoken"]

    def act(action, **fields):
        api._ask({"action": action, "token": token, **fields}, is_secret=True)

    def edit(title, text, by, summary=""):
        time.sleep(0.4)
        wiki.script("edit", "-u", by, *(["-s", summary] if summary else ["-a"]), title, given=text)
        return wiki.sql("select max(rev_id) from revision")[0]

    def last_entry():
        return int(wiki.sql("select max(log_id) from logging")[0])

    def hide_entries_after(number):
        ids = wiki.sql(
            f"select log_id from logging where log_id > {number} and log_action not in ('revision', 'event')"
        )
        act("revisiondelete", type="logging", ids="|".join(ids), hide="content|comment")

    for name in ("Markpublic", "Markauthor", "Markhidden", "Markformer"):
        wiki.script("createAndPromote", name, "a long enough password")
    edit("Markarticle", "Text", "Markpublic", "Marksummary")
    # Revision deletion, of a page's first revision.
    first = edit("Outing", "Markouted", "Markauthor")
    edit("Outing", "Clean", "Admin", "Cleaned")
    act("revisiondelete", type="revision", ids=first, hide="content|comment|user")
    # A deleted page that an address made, and one whose entries are hidden.
    anonymous = {"action": "edit", "format": "json", "token": "+\\", "title": "Spam", "text": "Markspam"}
    assert "edit" in httpx.post(f"{wiki.url}/api.php", data=anonymous, timeout=60).json()
    act("delete", title="Spam", reason="Spam")
    before = last_entry()
    edit("Markattack", "Markinsult", "Markpublic")
    act("delete", title="Markattack", reason="Attack")
    hide_entries_after(before)
    # Suppression.
    suppressed = edit("Markarticle", "Markphone", "Markpublic", "Marknumber")
    edit("Markarticle", "Text", "Admin", "Undone")
    act("revisiondelete", type="revision", ids=suppressed, hide="content|comment", suppress="yes")
    # A hidden account, with pages.
    for title in ("User:Markhidden", "User talk:Markhidden"):
        edit(title, "Hello", "Markhidden", "Hello")
        act("delete", title=title, reason="Unwanted")
    act("block", user="Markhidden", expiry="infinite", hidename="1")
    # A rename for privacy.
    before = last_entry()
    edit("User:Markformer", "Me", "Markformer", "Me")
    wiki.rename("Markformer", "Vanished")
    act("move", **{"from": "User:Markformer", "to": "User:Vanished", "noredirect": "1"})
    act("delete", title="User:Vanished", reason="Vanished")
    hide_entries_after(before)
    # Move vandalism.
    edit("Victim", "Good", "Markpublic", "Begun")
    before = last_entry()
    for old, new in (("Victim", "Markvandal"), ("Markvandal", "Victim")):
        time.sleep(1)
        act("move", **{"from": old, "to": new})
    moves = wiki.sql(
        "select rev_id from revision join page on rev_page = page_id where page_title = 'Victim' and rev_parent_id"
    )
    act("revisiondelete", type="revision", ids="|".join(moves), hide="comment")
    act("delete", title="Markvandal", reason="Vandalism")
    hide_entries_after(before)


def shown_to_visitors(wiki):
    """The creation log is left out: it repeats revisions that are deleted."""
    asked = ["list=allpages", "list=allusers&aulimit=max", "list=allrevisions&arvlimit=max&arvprop=user|comment"]
    asked += [
        f"list=logevents&lelimit=max&letype={each}" for each in ("delete", "move", "block", "renameuser", "newusers")
    ]
    return "".join(
        httpx.get(f"{wiki.url}/api.php?action=query&format=json&{quote(each, '&=')}", timeout=60).text for each in asked
    )


def test_every_mark_in_the_public_output_is_one_that_the_wiki_shows(
    new_wiki, mariadb, logged_in, home, mwhistory, tmp_path, monkeypatch
):
    new_wiki.configure("$wgGrantPermissions['basic']['hideuser'] = true;")
    with closing(Api(httpx.URL(f"{new_wiki.url}/api.php"), BOT_NAME)) as api:
        play(new_wiki, api)
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    load(home, Request([mariadb.url(new_wiki.database)], "w"))
    private = set(MARK.findall(repr(built(home).records("from mediawiki_history"))))
    output = written(mwhistory, tmp_path / "out", "--public") | crawled(
        home, True, ["/search?q=mark", "/w/edits?deleted=1"]
    )
    public, visible = set(MARK.findall(repr(output))), set(MARK.findall(shown_to_visitors(new_wiki)))
    assert {"Markarticle", "Markpublic", "Marksummary"} <= public <= visible
    # MediaWiki still shows the deletion of a hidden account's talk page.
    assert "Markhidden" in private - public
    assert {"Markattack", "Markspam", "Markouted", "Markvandal", "127.0.0.1"} <= private - visible
