"""The homes that several tests look into, each built once."""

import shutil
from pathlib import Path
from random import Random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from fixtures import ROOT, WIKIS
from projects import built, copy_project, latest, plain_dbt
from small_cases import load_cases

from benchmarks import inputs
from benchmarks.accuracy import load_every_form, load_test_wiki, name_of
from mwhistory.home.folder import Home
from mwhistory.load.layout.files import table_folder
from mwhistory.load.loader import Request, load
from mwhistory.mediawiki.namespaces import Title
from simulator.database import Database
from simulator.story import ACTIONS, RARE_ACTIONS, Story
from simulator.writing import write_export

MINIWIKIS = [("miniwiki", "modern"), ("miniwiki", "xml")]
OLD_SCHEMA = """
CREATE TABLE `page` (`page_id` int, `page_namespace` int, `page_title` blob, `page_is_redirect` int);
CREATE TABLE `revision` (`rev_id` int, `rev_page` int, `rev_parent_id` int, `rev_timestamp` blob,
    `rev_user` int, `rev_user_text` blob, `rev_comment` blob, `rev_len` int, `rev_sha1` blob);
CREATE TABLE `archive` (`ar_namespace` int, `ar_title` blob, `ar_timestamp` blob, `ar_user` int, `ar_user_text` blob,
    `ar_rev_id` int, `ar_page_id` int);
CREATE TABLE `user` (`user_id` int, `user_name` blob, `user_registration` blob);
CREATE TABLE `ipblocks` (`ipb_user` int, `ipb_timestamp` blob, `ipb_expiry` blob, `ipb_deleted` int);
CREATE TABLE `logging` (`log_id` int, `log_type` blob, `log_action` blob, `log_timestamp` blob,
    `log_user` int, `log_user_text` blob, `log_namespace` int, `log_title` blob, `log_comment` blob,
        `log_params` blob, `log_deleted` int);
INSERT INTO `page` VALUES (1,0,'<img_src=x_onerror=alert(1)>',0),(2,0,'=1+1',0),(3,0,'No_revision',0);
INSERT INTO `user` VALUES (5,'Tidy, Bot','20050101000000'),(6,'planted name','20050101000000');
INSERT INTO `ipblocks` VALUES (6,'20060101000000','infinity',1);
INSERT INTO `revision` VALUES
    (1,1,0,'20050102000000',5,'Tidy, Bot','tab\\there\\nand a \\\\ too',10,''),
    (2,1,1,'20050103000000',0,'Tidy, Bot','',14,''),
    (3,1,99,'20050104000000',0,'fr>Odile','',9,''), (4,2,0,'20050105000000',77,'Gone','',1,''),
    (5,1,3,'garbled',0,'192.0.2.1','',1,'');
INSERT INTO `archive` VALUES (0,'Ancient','20040101000000',0,'192.0.2.1',NULL,NULL),
    (0,'Ancient','20040102000000',0,'192.0.2.1',NULL,NULL),
    (0,'Twin','20050102000000',5,'',1,9);
INSERT INTO `logging` VALUES
    (1,'delete','delete','20040201000000',5,'planted performer',0,'Ancient','planted reason','',6),
    (2,'move','move','20050106000000',5,'Tidy, Bot',0,'planted_title','','planted target',1),
    (3,'block','block','20050107000000',5,'planted performer',2,'Tidy,_Bot','planted reason',
    '2 days\\nnocreate,noemail',6),
    (4,'block','block','20050108000000',5,'Tidy, Bot',2,'Tidy,_Bot','','soon',0);
"""
LATEST_ONLY = """<mediawiki><page><title>Heron</title><ns>0</ns><id>1</id><revision><id>9</id><parentid>8</parentid>
<timestamp>2020-01-01T00:00:00Z</timestamp><contributor><username>Mira</username><id>5</id></contributor><text>x</text>
    </revision></page></mediawiki>"""
NO_PARENT_IDS = """<mediawiki><page><title>Heron</title><id>1</id>
<revision><id>8</id><timestamp>2005-01-01T00:00:00Z</timestamp><text>one</text></revision>
<revision><id>9</id><timestamp>2005-01-02T00:00:00Z</timestamp>
    <text>#REDIRECT [[Egret]]</text></revision></page></mediawiki>"""

TOWN = [
    "The town has 900 people. [[Category:Towns]]",
    "The town has 900 people. Its mayor is <script>alert(1)</script>. [[Category:Towns]]",
    "The town has 100 people. Its mayor is <script>alert(1)</script>. [[Category:Towns]]",
    "The town has 900 people. Its mayor is <script>alert(1)</script>.\n=cmd \x7f [[Category:Ports]]",
]
TABLES = OLD_SCHEMA[: OLD_SCHEMA.index("INSERT")]
SUPPRESSED = (
    TABLES
    + """
INSERT INTO `page` VALUES (2,0,'Draft',1);
INSERT INTO `revision` VALUES (3,2,0,'20050102000000',0,'192.0.2.1','moved [[Draft]] to [[Planted]]',9,'');
INSERT INTO `archive` VALUES (0,'Planted','20050101000000',0,'192.0.2.1',1,1),(0,'Planted','20050102000000',0,'',2,1);
INSERT INTO `logging` VALUES (1,'move','move','20050102000000',0,'192.0.2.1',0,'Draft','to Planted','Planted',0),
    (2,'move','move','20050103000000',0,'192.0.2.1',0,'Planted','','',0),
    (3,'suppress','delete','20050104000000',5,'Mira',0,'Planted','','',0);
"""
)
STRANDED = (
    TABLES
    + """
INSERT INTO `page` VALUES (1,0,'Help:Start',0),(2,12,'Start',0);
INSERT INTO `revision` VALUES (1,1,0,'20050101000000',0,'192.0.2.1','',9,''),
    (2,2,0,'20060101000000',0,'192.0.2.1','',9,'');
INSERT INTO `logging` VALUES (1,'create','create','20050101000000',0,'192.0.2.1',0,'Help:Start','','',0);
"""
)


@pytest.fixture(scope="session")
def story():
    story = Story(Database(inputs.START), Random(5))
    story.play(300, inputs.END)
    return story


def load_many(home, folder, story, forms, snapshot="2024-12"):
    """Every kind of wiki and source that the tests look into."""
    for truth, form in forms:
        load_test_wiki(home, truth, form, name_of(truth, form), snapshot)
    for name, text in {"oldwiki": OLD_SCHEMA, "latestwiki": LATEST_ONLY, "parentlesswiki": NO_PARENT_IDS}.items():
        (folder / name).write_text(text)
        load(home, Request([str(folder / name)], name, snapshot))
    load_with_texts(home, folder, snapshot)
    inputs.write_wiki(folder / "layout", "layoutwiki", inputs.as_arrow(story.tables()), snapshot=snapshot)
    central = Path(table_folder(folder / "layout", "localuser", snapshot), "wiki_db=centralauth")
    central.mkdir(parents=True)
    pq.write_table(pa.table({"lu_wiki": ["layoutwiki"], "lu_local_id": [1], "lu_global_id": [900]}), central / "part")
    load(home, Request([str(folder / "layout")]))


def load_with_texts(home, folder, snapshot):
    """A real wiki's dump, and one page with a known story."""
    load(home, Request([str(WIKIS / "epsilonwiki/modern.sql.gz")], "textwiki", snapshot, text=True))
    write_export(folder / "town.xml", "townwiki", iter([(1, enumerate(TOWN, 1))]))
    load(home, Request([str(folder / "town.xml")], snapshot=snapshot, text=True))


def load_small(home, folder, rare_story):
    load_cases(home, "2025-12")
    for name, text in {"suppressed": SUPPRESSED, "stranded": STRANDED}.items():
        (folder / name).write_text(text)
        load(home, Request([str(folder / name)], name, "2025-12"))
    inputs.write_wiki(folder / "rare", "rarewiki", inputs.as_arrow(rare_story.tables()), snapshot="2025-12")
    load(home, Request([str(folder / "rare")]))


@pytest.fixture(scope="session")
def many_wikis(built_once, story):
    def make(folder):
        load_every_form(home := Home(folder / "home"))
        load_many(home, folder, story, [("betawiki", "xml"), *MINIWIKIS])
        built(home)

    return latest(Home(built_once("many wikis", make) / "home"))


@pytest.fixture(scope="module")
def everything(tmp_path_factory, story, rare_story):
    """A home with November published, and with all inputs of the tests loaded as a later snapshot."""
    folder = tmp_path_factory.mktemp("every [thing] 100%")
    home = Home(folder / "home")
    for wiki in ("alphawiki", "alphawiki_legacy"):
        load_test_wiki(home, "alphawiki", "november", wiki, "2024-11")
    built(home)
    forms = [("alphawiki", "modern"), ("alphawiki", "legacy"), ("betawiki", "export"), ("epsilonwiki", "modern")]
    load_many(home, folder, story, [*forms, *MINIWIKIS], "2025-12")
    load_small(home, folder, rare_story)
    return home


@pytest.fixture(scope="session")
def rare_story():
    """With every rare kind of event, and with the id of a deleted page given again."""
    story = Story(Database(inputs.START), Random(5), variety=30)
    no_restores = dict.fromkeys(["restore", "restore_partly", "restore_onto_page"], 0)
    story.play(400, inputs.END - 9_000, ACTIONS | RARE_ACTIONS | no_restores)
    for title in ("Spam", "Ham"):
        story.database.now += 60
        page = story.pages.create(Title(0, title), title, story.steward)
        story.database.now += 60
        story.pages.delete(page, story.steward)
        story.database.restart(page.id - 1)
    story.database.now += 60
    story.pages.create(Title(0, "Eggs"), "Eggs", story.steward)
    return story


@pytest.fixture(scope="session")
def small_wikis(built_once, rare_story):
    def make(folder):
        load_small(home := Home(folder / "home"), folder, rare_story)
        built(home)

    return latest(Home(built_once("cases", make) / "home"))


@pytest.fixture(scope="session")
def first_sample(built_once):
    return latest(Home(built_once("sample", lambda folder: built(Home(folder).sample))).sample)


@pytest.fixture(scope="module")
def sample(first_sample, tmp_path_factory):
    return latest(Home(shutil.copytree(first_sample.home.root.parent, tmp_path_factory.mktemp("copy") / "home")).sample)


@pytest.fixture
def ask(many_wikis, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(many_wikis.home.root))
    return mwhistory


@pytest.fixture(scope="module", params=["embedded", "local"])
def target(request):
    if request.param == "local":
        request.getfixturevalue("java")
    return request.param


@pytest.fixture(scope="module")
def compiled(tmp_path_factory, target):
    """Gives the SQL of a macro call. The engine stays open for the module, to run it."""
    project = copy_project(tmp_path_factory.mktemp("project"), only=["dbt_project.yml", "profiles.yml", "macros"])
    shutil.copytree(
        ROOT / "models",
        project / "models",
        ignore=lambda _, names: [n for n in names if "." in n and n != "_sources.yml"],
    )
    (project / "models/opens_the_session.sql").write_text("select 1 as one")
    with plain_dbt(Home(tmp_path_factory.mktemp("home")), project, target) as dbt:

        def sql(call, variables="{}"):
            return dbt("compile", "--inline", f"{{{{ {call} }}}}", "--vars", variables).result[0].node.compiled_code

        yield sql
