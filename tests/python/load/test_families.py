"""Wikis that share their accounts, or a dump, with others."""

import pytest


def wiki(database, prefix="", actors=(1, 2), title="Heron"):
    revisions = ",".join(f"({each},1,'20200304050607',{each})" for each in actors)
    return f"""USE `{database}`;
    INSERT INTO `{prefix}page` (page_id, page_namespace, page_title) VALUES (1,0,'{title}');
    INSERT INTO `{prefix}revision` (rev_id, rev_page, rev_timestamp, rev_actor) VALUES {revisions};
    """.encode()


def accounts(database, *names, prefix="", tables=("user", "actor")):
    rows = ",".join(f"({number},{number},'{name}')" for number, name in enumerate(names, 1))
    columns = {"user": "user_id, other, user_name", "actor": "actor_id, actor_user, actor_name"}
    inserts = (f"INSERT INTO `{prefix}{table}` ({columns[table]}) VALUES {rows};" for table in tables)
    return f"USE `{database}`;{''.join(inserts)}".encode()


INSTALLER, SHARED = accounts("w", "Installer"), accounts("hub", "Ann", "Bea")
FAMILIES = {
    "another file": [wiki("w") + INSTALLER, SHARED],
    "another file, named first": [SHARED, wiki("w") + INSTALLER],
    "another database": [wiki("w") + INSTALLER + SHARED],
    "another prefix": [wiki("w", "de_") + accounts("w", "Ann", "Bea")],
    "another wiki": [wiki("hub", title="Egret") + SHARED + wiki("w") + INSTALLER],
    "only the installer edited": [wiki("w", actors=[1]) + INSTALLER, SHARED],
    "its own, beside a larger wiki": [
        wiki("hub") + accounts("hub", "X", "Y", "Z") + wiki("w", actors=(1, 2, 3)) + accounts("w", "Ann", "Bea")
    ],
    "its own, beside a backup": [wiki("w") + accounts("w", "X", "Y", prefix="old_") + accounts("w", "Ann", "Bea")],
    "`user` alone": [
        wiki("w") + accounts("w", "Ann", "Bea", tables=["actor"]) + accounts("w", "Installer", tables=["user"]),
        accounts("hub", "Ann", "Bea", tables=["user"]),
    ],
}


@pytest.mark.parametrize("way", FAMILIES)
def test_the_accounts_that_fit_the_wiki_are_taken(tables, way):
    loaded = tables(*FAMILIES[way])
    assert [row["page_title"] for row in loaded["page"]] == ["Heron"]
    assert (
        [row["actor_name"] for row in loaded["actor"]] == [row["user_name"] for row in loaded["user"]] == ["Ann", "Bea"]
    )


def test_authors_that_resolve_to_nobody_get_a_warning(load):
    assert "whose author is missing from `actor`: 1" in load(wiki("w") + INSTALLER).err
    assert "missing from `actor`" not in load(wiki("w") + INSTALLER, SHARED).err


def test_the_installers_user_table_is_left_out(tables):
    dump = wiki("w") + accounts("w", "Ann", "Bea", tables=["actor"]) + accounts("w", "Installer", tables=["user"])
    assert "user" not in tables(dump)
