"""--text on a real MediaWiki: its texts through the API and the database, and its tables of links."""

import pyarrow.parquet as pq
from servers import PASSWORD

from mwhistory.home.load_records import newest_loads
from mwhistory.home.page_texts import read_page_texts
from mwhistory.load.api import texts
from mwhistory.load.refresh import refresh
from mwhistory.mediawiki.links import LinkReader, LinkRules
from mwhistory.mediawiki.namespaces import Title
from mwhistory.system.reporting import Reporter

AWKWARD = """
[[plain link]] [[Piped|label]] [[ spaced _ out #part|x]] [[talk:lower]] [[#only a part]] [[A%20b]] [[R&amp;D]]
[[Category:One]] [[category: two |key]] [[:Category:Linked]] [[Category:Three|{{PAGENAME}}]] [[Special:Random]]
[[File:One.png|thumb|A [[caption link]] here]] [[Image:two.png]] [[Media:Three.ogg]] [[:File:Four.png]]
[[File:Five.png|link=From a file]] [[File:Six.png|link=https://example.org]] [[wikipedia:Elsewhere]]
<!-- [[Commented]] {{Commented}} --> [[Jo<!-- x -->ined]] <nowiki>[[Inert]]</nowiki> <pre>{{Inert}}</pre>
[[Bro<nowiki/>ken]] <includeonly>[[Category:Included]]</includeonly> <noinclude>[[Not included]]</noinclude>
<code>[[In code]]</code> [[[Three brackets]]] [[Un{closed]] [[Line
break]] [[Label|over
two lines]] [[Outer|[[Inner]]]] [[https://example.org]] [[Unclosed|label
{{empty}} {{ Empty one
| a = b }} {{template:Empty two}} {{:Empty article}} {{msg:Empty three}} {{safesubst:Empty four}}
{{Echo|[[Argument]] {{Nested}}}}
{{SITENAME}} {{lc:X}} {{DEFAULTSORT:Key}} {{#tag:span|y}} {{!}} {{{parameter|[[Default]]}}} {{Sitename}} {{int:edit}}
<gallery>
Seven.png|A caption with [[Gallery link]]
File:Eight.png
</gallery>
[[/Sub]] [[../Up]] [[Self]] [[Help:Self/Leaf]] <!-- [[Never closed]]
"""
PAGES = {
    "Self": AWKWARD,
    "Help:Self/Leaf": AWKWARD,
    "Moved": "#REDIRECT [[Category:Target]]\n[[Category:Redirects]]",
    "Unclosed": "<nowiki>[[Counts]] <includeonly>[[Does not]]",
}
TABLES = """
    select cl_from, 'category', 14, cl_to from categorylinks union all select il_from, 'file', 6, il_to from imagelinks
    union all select pl_from, 'link', pl_namespace, pl_title from pagelinks
    union all select tl_from, 'template', lt_namespace, lt_title from templatelinks
        join linktarget on tl_target_id = lt_id
"""


def loaded(home):
    ((_, load),) = newest_loads(home).values()
    return home.root / load.folder


def test_todays_links_are_those_of_mediawikis_tables(new_wiki, home, mwhistory):

    new_wiki.sql("insert into interwiki values ('wikipedia', 'https://example.org/$1', '', '', 0, 0)")
    empty = ["Empty", "Empty one", "Empty two", "Empty three", "Empty four", "Nested", "Sitename"]
    templates = {f"Template:{each}": "" for each in empty} | {"Empty article": "", "Template:Echo": "{{{1}}}"}
    for title, text in templates.items():
        new_wiki.script("edit", title, given=text or "<!-- -->")
    for title, text in PAGES.items():
        new_wiki.script("edit", title, given=text)
    new_wiki.script("runJobs")
    assert mwhistory("load", f"{new_wiki.url}/api.php", "--text").status == 0
    rules = LinkRules.of_json(pq.ParquetFile(loaded(home) / "wiki.parquet").read()["link_rules"][0].as_py())
    found = {
        "\t".join(map(str, [page["page_id"], *link]))
        for page in pq.ParquetFile(loaded(home) / "page.parquet").read().to_pylist()
        for _, text in read_page_texts(loaded(home), page["page_id"])
        for link in LinkReader(rules, Title(page["page_namespace"], page["page_title"])).links_in(text)
    }
    # MediaWiki adds a category of its own to a page that shows a missing file.
    assert not (wrong := found ^ {each for each in new_wiki.sql(TABLES) if "broken_file_links" not in each}), sorted(
        wrong
    )
    assert len(found) > 70


def test_a_refresh_asks_only_for_new_texts_and_drops_one_that_was_hidden(
    new_wiki, mariadb, home, mwhistory, monkeypatch
):
    for text in ("one", "planted", "three"):
        new_wiki.script("edit", "Heron", given=text)
    assert mwhistory("load", f"{new_wiki.url}/api.php", "--text").status == 0
    new_wiki.script("edit", "Heron", given="four")
    new_wiki.sql("update revision set rev_deleted = 1 where rev_id = 2")
    asked, ask = [], texts._ask
    monkeypatch.setattr(texts, "_ask", lambda api, revisions: asked.extend(revisions) or ask(api, revisions))
    refresh(home, None, False, 0, Reporter())
    right = {1: "one", 3: "three", 4: "four"}
    assert (asked, dict(read_page_texts(loaded(home)))) == ([4], right)
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    assert mwhistory("load", mariadb.url("newwiki"), "--text").status == 0
    assert dict(read_page_texts(loaded(home))) == right
