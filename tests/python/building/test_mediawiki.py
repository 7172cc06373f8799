"""A real MediaWiki on a real MariaDB, through its maintenance scripts."""

import os
import subprocess
import time
from pathlib import Path

from fixtures import all_text_under
from projects import built
from servers import PASSWORD, require

from mwhistory.load.loader import Request, load


def test_the_database_its_dump_and_its_export_tell_the_same_story(mariadb, home, tmp_path, monkeypatch):
    php, scripts = require("php"), Path("/usr/share/mediawiki/maintenance")
    if not scripts.is_dir():
        require("mediawiki")
    environment = os.environ | {"MW_CONFIG_FILE": str(tmp_path / "LocalSettings.php")}

    def script(name, *arguments, given=""):
        done = subprocess.run(
            [php, scripts / f"{name}.php", *arguments], input=given.encode(), env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def act(*arguments, **options):
        time.sleep(1)  # One action a second, so that the order of events is plain.
        script(*arguments, **options)

    mariadb.execute("create database realwiki")
    database = [
        "--dbserver",
        f"127.0.0.1:{mariadb.port}",
        "--dbname",
        "realwiki",
        "--dbuser",
        "wiki",
        "--dbpass",
        PASSWORD,
        "--dbprefix",
        "mw_",
    ]
    script(
        "install",
        *database,
        "--confpath",
        tmp_path,
        "--server",
        "http://127.0.0.1",
        "--pass",
        "planted-password",
        "Real",
        "Admin",
    )
    act("createAndPromote", "Vandal", "planted-password")
    act("edit", "-u", "Admin", "Egret", given="planted text")
    act("edit", "-u", "Vandal", "Egret", given="oops")
    act("edit", "-u", "Admin", "Egret", given="planted text")
    act("moveBatch", "--u", "Admin", given="Egret|Help:Heron\n")
    act("edit", "-u", "Vandal", "Spam", given="buy")
    act("deleteBatch", "-u", "Admin", given="Spam\n")
    act("blockUsers", "--performer", "Admin", given="Vandal\n")

    (tmp_path / "dump.sql").write_bytes(mariadb.client("mariadb-dump", "realwiki"))
    (tmp_path / "pages.xml").write_bytes(script("dumpBackup", "--full", "--quiet"))
    (tmp_path / "log.xml").write_bytes(script("dumpBackup", "--logs", "--quiet"))
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    sources = {
        "live": [mariadb.url("realwiki")],
        "dump": [tmp_path / "dump.sql"],
        "xml": [tmp_path / "pages.xml", tmp_path / "log.xml"],
    }
    for wiki, files in sources.items():
        load(home, Request([str(each) for each in files], wiki))
    published = built(home)

    def history(wiki, columns, condition):
        query = (
            f"select {columns} from mediawiki_history where wiki_db = '{wiki}' and {condition} "
            "order by event_timestamp, revision_id, event_entity, event_type"
        )
        return published.execute(query).fetchall()

    assert history("live", "* exclude (wiki_db)", "event_entity <> 'user'") == history(
        "dump", "* exclude (wiki_db)", "event_entity <> 'user'"
    )
    for wiki in sources:
        edits = history(
            wiki,
            "page_title_historical, event_user_text, revision_is_identity_reverted",
            "page_title = 'Heron' and revision_id > 0",
        )
        assert edits == [
            ("Egret", "Admin", False),
            ("Egret", "Vandal", True),
            ("Egret", "Admin", False),
            ("Heron", "Admin", False),
        ]
        assert history(wiki, "page_title", "event_type = 'delete'") == [("Spam",)]
        assert history(wiki, "user_text, len(user_blocks_historical) > 0", "event_type = 'alterblocks'") == [
            ("Vandal", True)
        ]
        assert history(wiki, "page_title", "revision_is_deleted_by_page_deletion") == (
            [] if wiki == "xml" else [("Spam",)]
        )
    assert b"planted" not in all_text_under(home.root)
