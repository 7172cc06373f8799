import gzip
import sqlite3
import subprocess
from contextlib import closing

import pytest
from fixtures import WIKIS, all_text_under, unpacked
from servers import PASSWORD, free_port, require

from mwhistory.load.database.reader import read_database

DUMP = WIKIS / "alphawiki/modern.sql.gz"
STANDARD_SQL = """
    create table page (page_id integer, page_namespace integer, page_title text, page_is_redirect smallint);
    create table revision (rev_id integer, rev_page integer, rev_timestamp {time}, rev_text_id integer);
    create table {user} (user_id integer, user_name text, user_password text);
    create table user_groups (ug_user integer, ug_group text, ug_expiry {time});
    create table text (old_id integer, old_text text, old_flags text);
    insert into text values (3, '#REDIRECT [[égret]] planted', 'utf-8');
    insert into page values (7, 0, 'Héron', 1);
    insert into revision values (1, 7, {saved}, 3);
    insert into {user} values (5, 'Mira', 'planted-hash');
    insert into user_groups values (5, 'sysop', 'infinity')
"""


@pytest.fixture(scope="module")
def alphawiki(mariadb):
    mariadb.execute("create database dumped character set binary")
    mariadb.client("mariadb", "dumped", given=unpacked("alphawiki/modern.sql.gz"))
    return mariadb


def in_any_order(tables):
    return {name: sorted(rows, key=repr) for name, rows in tables.items()}


def assert_is_the_small_wiki(loaded, home):
    assert [(row["page_id"], row["page_title"], row["page_is_redirect"]) for row in loaded["page"]] == [
        (7, "Héron", True)
    ]
    assert (loaded["revision"][0]["rev_timestamp"], loaded["user"][0]["user_name"]) == ("20200304050607", "Mira")
    assert loaded["user_groups"][0]["ug_expiry"] == "infinity"
    assert [each["rt_title"] for each in loaded["revision_targets"]] == ["Égret"]
    assert b"planted" not in all_text_under(home.root)


@pytest.mark.parametrize(
    "options",
    [
        "--hex-blob",
        "--complete-insert --insert-ignore",
        "--compact --replace",
        "--skip-extended-insert",
        "--databases --skip-quote-names",
    ],
)
def test_every_style_of_mariadb_dump_gives_the_same_tables(alphawiki, tables, options):
    assert tables(alphawiki.client("mariadb-dump", *options.split(), "dumped")) == tables(DUMP)


def test_a_live_mariadb_gives_what_its_dump_does(alphawiki, tables, home, monkeypatch):
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    live = tables(alphawiki.url("dumped"))
    assert PASSWORD.encode() not in all_text_under(home.root)
    assert in_any_order(live) == in_any_order(tables(DUMP))


@pytest.mark.parametrize("options", ["", "--compress --rows 500"])
def test_mydumpers_folder_gives_the_same_tables(alphawiki, tables, refusal, tmp_path, options):
    server = ["-h", "127.0.0.1", "-P", str(alphawiki.port), "-u", "root", "-B", "dumped"]
    subprocess.run([require("mydumper"), *server, "-o", folder := tmp_path / "export", *options.split()], check=True)
    (folder / "metadata.partial").touch()
    assert "did not finish" in refusal(folder)
    (folder / "metadata.partial").unlink()
    assert in_any_order(tables(folder)) == in_any_order(tables(*folder.iterdir())) == in_any_order(tables(DUMP))


def test_utf8_in_latin1_columns_is_read_as_mediawiki_reads_it(mariadb, tables, home, monkeypatch):
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    mariadb.execute("create database latin character set latin1")
    rows = STANDARD_SQL.format(time="char(14)", user="user", saved="'20200304050607'") + ";"
    mariadb.client("mariadb", "--default-character-set=binary", "latin", given=rows.encode())
    assert_is_the_small_wiki(tables(mariadb.url("latin")), home)
    for charset in ("utf8mb4", "latin1", "binary"):
        assert_is_the_small_wiki(
            tables(mariadb.client("mariadb-dump", f"--default-character-set={charset}", "latin")), home
        )


def test_a_write_during_the_read_is_not_seen(alphawiki, monkeypatch):
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    batches = read_database(alphawiki.url("dumped"))
    assert next(batches).table != "slot_roles"
    alphawiki.execute("insert into slot_roles values (9, 'late')", database="dumped")
    roles = [each.columns["role_name"].to_pylist() for each in batches if each.table == "slot_roles" and each.columns]
    alphawiki.execute("delete from slot_roles where role_id = 9", database="dumped")
    assert roles == [[b"main"]]


@pytest.mark.parametrize("password", ["wrong-secret", "wrong@secret", "wrong/secret@"])
def test_a_password_is_never_shown(alphawiki, refusal, password):
    for port in (alphawiki.port, free_port()):
        assert "secret" not in refusal(f"mysql://wiki:{password}@127.0.0.1:{port}/dumped")


@pytest.mark.parametrize("user_table", ["mwuser", '"user"'])
def test_postgresql_times_become_utc_also_from_a_pg_dump(postgresql, tables, load, home, monkeypatch, user_table):
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    name = f"wiki{len(user_table)}{user_table[1]}"
    postgresql.execute(f"create database {name}", f"alter database {name} set timezone = 'Asia/Tokyo'")
    postgresql.execute(f"alter database {name} set datestyle = 'German'")
    rows = STANDARD_SQL.format(time="timestamptz", user=user_table, saved="'2020-03-04 06:06:07+01'")
    postgresql.execute("create schema mediawiki", "set search_path = mediawiki", rows, database=name)
    live = tables(postgresql.url(name))
    assert_is_the_small_wiki(live, home)
    dump = postgresql.dump(name)
    assert tables(dump) == tables(dump.replace(b"\n", b"\r\n")) == live
    assert "cut short" in load(dump[: dump.rindex(b"\\.")]).err
    grants = "grant usage on schema mediawiki to {0}; grant select on all tables in schema mediawiki to {0}"
    postgresql.execute(f"create user {name} password '{PASSWORD}'", grants.format(name), database=name)
    postgresql.execute(f"revoke select on mediawiki.text from {name}", database=name)
    assert live.keys() - tables(postgresql.url(name).replace("wiki@", f"{name}@")).keys() == {"revision_targets"}


def test_sqlite_as_a_file_a_url_or_compressed(tables, home, tmp_path):
    file = tmp_path / "my wiki#1.sqlite"
    with closing(sqlite3.connect(file)) as db:
        db.executescript(STANDARD_SQL.format(time="blob", user="user", saved="cast('20200304050607' as blob)"))
    for source in (file, f"sqlite:///{file}", gzip.compress(file.read_bytes())):
        assert_is_the_small_wiki(tables(source), home)


def test_a_damaged_sqlite_file_is_refused(refusal):
    assert "cannot be read" in refusal(b"SQLite format 3\0" + b"\1" * 200)
