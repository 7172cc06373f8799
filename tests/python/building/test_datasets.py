import csv
from collections import Counter

import yaml
from fixtures import ROOT, unpacked

from benchmarks.scoring import attach_truth
from mwhistory.home.publications import DATASETS


def rows(published, wiki, columns, condition="event_entity = 'revision'", dataset="mediawiki_history"):
    return published.execute(
        f"select {columns} from {dataset} where wiki_db = '{wiki}' and {condition} order by all nulls last"
    ).fetchall()


def test_the_columns_are_the_documented_ones_in_order(many_wikis):
    for dataset in DATASETS:
        (model,) = yaml.safe_load((ROOT / f"models/published/{dataset}.yml").read_text())["models"]
        assert many_wikis.columns(f"from {dataset}") == [column["name"] for column in model["columns"]]
    types = Counter(
        each["column_type"]
        for each in many_wikis.records("describe select * exclude (snapshot) from mediawiki_history")
    )
    assert types == {"VARCHAR": 24, "BOOLEAN": 23, "BIGINT": 16, "VARCHAR[]": 14, "INTEGER": 2}


def test_hidden_parts_never_reach_a_dataset(many_wikis):
    attach_truth(many_wikis, "alphawiki", "alphawiki")
    shown = many_wikis.execute("""
        select hidden::int & 7, revision_text_sha1, event_comment,
            coalesce(event_user_id::text, event_user_text, event_user_text_historical)
        from true_revisions join revisions on rev_id::bigint = revision_id where hidden <> '0'
    """).fetchall()
    assert len(shown) > 10
    assert all(
        bits == (sha1 is None) + 2 * (comment is None) + 4 * (user is None) for bits, sha1, comment, user in shown
    )
    assert "planted" not in repr(
        [rows(many_wikis, "oldwiki", "*", "true", each) for each in DATASETS if "reduced" not in each]
    )


def test_counts_and_seconds_follow_each_account_and_page(many_wikis):
    attach_truth(many_wikis, "betawiki", "betawiki")
    for key, owner in (("page_id", "page"), ("event_user_id", "event_user")):
        agree, total = many_wikis.execute(f"""
            select count_if(agrees), count(*) from (
                select
                    {owner}_revision_count = row_number() over w
                    and {owner}_seconds_since_previous_revision is not distinct from
                        epoch(event_timestamp::timestamp - lag(event_timestamp::timestamp) over w) as agrees
                from revisions where {key} is not null
                    window w as (partition by {key} order by event_timestamp, revision_id)
            )
        """).fetchall()[0]
        assert agree == total > 2_000


def test_tags_and_content_models_are_filled(many_wikis):
    assert rows(many_wikis, "alphawiki", "count(*)", "list_contains(revision_tags, 'überprüft')") == [(7,)]
    assert rows(many_wikis, "alphawiki", "distinct revision_content_model, revision_content_format") == [
        ("css", "text/css"),
        ("wikitext", "text/x-wiki"),
    ]


def test_each_kind_of_author_in_an_old_schema(many_wikis):
    columns = """revision_id, event_user_id, event_user_text_historical, event_user_text, event_user_is_anonymous,
        event_user_is_permanent, event_user_is_cross_wiki, event_user_is_bot_by_historical, revision_text_bytes_diff"""
    assert rows(many_wikis, "oldwiki", columns, "revision_id is not null") == [
        (1, 5, "Tidy, Bot", "Tidy, Bot", False, True, False, ["name"], 10),
        (2, None, "Tidy, Bot", "Tidy, Bot", True, None, False, ["name"], 4),
        (3, None, "fr>Odile", "fr>Odile", True, None, True, [], None),
        (4, 77, "Gone", None, False, None, False, [], 1),
    ]


def test_archive_rows_without_ids_make_a_page_with_a_stand_in(many_wikis):
    columns = "event_timestamp, event_type, page_id, revision_deleted_by_page_deletion_timestamp, event_log_id"
    assert rows(many_wikis, "oldwiki", columns, "page_title = 'Ancient' and page_artificial_id is not null") == [
        ("2004-01-01 00:00:00.0", "create", None, "2004-02-01 00:00:00.0", None),
        ("2004-01-01 00:00:00.0", "create", None, None, None),
        ("2004-01-02 00:00:00.0", "create", None, "2004-02-01 00:00:00.0", None),
        ("2004-02-01 00:00:00.0", "delete", None, None, 1),
    ]


def test_entries_become_states_or_errors(many_wikis):
    columns = "start_timestamp, user_blocks_historical, caused_by_block_expiration, inferred_from"
    assert rows(many_wikis, "oldwiki", columns, "true", "mediawiki_user_history") == [
        ("2005-01-01 00:00:00.0", [], None, "unclosed"),
        ("2005-01-07 00:00:00.0", ["nocreate", "noemail"], "20050109000000", None),
        ("2005-01-08 00:00:00.0", ["noflags"], None, None),
        ("2015-01-04 23:59:59.0", [], None, "unlogged-unblock"),
    ]
    assert rows(many_wikis, "oldwiki", "log_id, reason", "true", "mediawiki_history_errors") == [
        (2, "hidden"),
    ]


def test_latest_revisions_alone_give_no_false_dates(many_wikis):
    columns = (
        "page_creation_timestamp, page_first_edit_timestamp, event_user_first_edit_timestamp, revision_text_bytes_diff"
    )
    assert rows(many_wikis, "latestwiki", columns) == [(None, None, None, None)]


def test_an_export_without_parent_ids_still_gives_size_changes(many_wikis):
    assert rows(many_wikis, "parentlesswiki", "revision_parent_id, revision_text_bytes_diff, page_is_redirect") == [
        (0, 3, True),
        (8, 16, True),
    ]


def test_wikimedias_layout_gives_the_truth(many_wikis, story):
    assert rows(
        many_wikis, "layoutwiki", "distinct event_user_id, event_user_central_id", "event_user_central_id > 0"
    ) == [(1, 900)]
    live = sorted((each.id, each.saved_as.text) for page in story.pages.live.values() for each in page.revisions)
    assert (
        rows(many_wikis, "layoutwiki", "revision_id, page_title_historical", "not revision_is_deleted_by_page_deletion")
        == live
    )


def test_digests_add_up_to_the_live_edits_at_every_level(many_wikis):
    truth = csv.DictReader(unpacked("alphawiki/true_revisions.csv.gz").decode().splitlines())
    totals = many_wikis.execute("""
        select sum(revisions) from mediawiki_history_reduced where project = 'alphawiki' and event_entity = 'user'
            and event_type like '%digest'
        group by event_type, user_type = 'all', page_type = 'all'
    """).fetchall()
    assert totals == [(sum(row["is_archived"] == "false" for row in truth),)] * 8
