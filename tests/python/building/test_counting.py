"""The macros that count by bits and by hashes, against plain counts in Python."""

from collections import Counter, defaultdict
from random import Random

from projects import given, query


def test_each_missing_and_surplus_revision_is_counted(compiled):
    edges = [1, 31, 32, 63, 64, 127, 2**32 + 63]
    # A wiki's ids in the source and in the history, and how many are missing and surplus.
    cases = {
        "whole": (edges, edges, None),
        "lost": (edges, [1, 64], (5, 0)),
        "gone": (edges, [], (7, 0)),
        "doubled": (edges, [*edges, 63, 63], (0, 2)),
        "invented": ([], [5], (0, 1)),
        "swapped": ([1, 2], [1, 3], (1, 1)),
        "swapped_for_its_neighbour": ([1, 2], [1, 1], (1, 1)),
        "swapped_for_the_same_bit": ([1], [65], (1, 1)),
        "twice_in_both": ([7, 7], [7, 7], (0, 1)),
        "without_ids": ([0, None], [None, None], None),
        "lost_without_id": ([0, None], [None], (1, 0)),
        "doubled_without_id": ([None], [None, None], (0, 1)),
    }
    sql = compiled("unmatched_revisions('global_temp.given_source', 'global_temp.given_history')")
    given("given_source", "wiki_db, revision_id", [(wiki, each) for wiki, case in cases.items() for each in case[0]])
    given(
        "given_history",
        "wiki_db, event_entity, revision_id",
        [("whole", "page", None), *((wiki, "revision", each) for wiki, case in cases.items() for each in case[1])],
    )
    found = query(f"select wiki_db, sum(missing), sum(surplus) from ({sql}) group by 1")
    assert {wiki: tuple(counts) for wiki, *counts in found} == {
        wiki: case[2] for wiki, case in cases.items() if case[2]
    }


def test_distinct_values_are_counted_by_group_and_column(compiled):
    pick = Random(1).choice
    rows = [
        (pick("ab"), pick(["create", "move"]), pick([None, *range(30)]), pick([None, "", *"ABCabc"]), pick([0, 1]))
        for _ in range(200)
    ] + [("c", "create", None, None, None)]
    sql = compiled("snapshot_metrics('mediawiki_page_history', 'given_pages')")
    given("given_rows", "wiki_db, caused_by_event_type, page_id, page_title, page_namespace", rows)
    pages = """(
        select *, page_title as page_artificial_id, page_title as page_title_historical,
            page_namespace as page_namespace_historical, page_namespace = 1 as page_is_redirect
        from global_temp.given_rows
    )"""
    groups = defaultdict(list)
    for wiki, kind, *values in rows:
        groups[wiki, kind].append(values)
    expected = {}
    for group, members in groups.items():
        ids, titles, namespaces = (len(set(column) - {None}) for column in zip(*members, strict=True))
        expected[group] = {
            "count_page_event": len(members),
            "count_page_redirect": Counter(namespace for *_, namespace in members)[1],
            "distinct_page_id": ids,
            "distinct_page_artificial_id": titles,
            "distinct_all_page_id": ids + titles,
            "distinct_page_title": titles,
            "distinct_page_namespace": namespaces,
        }
    found = defaultdict(dict)
    for row in query(sql.replace("given_pages", pages)):
        found[row.wiki_db, row.event_type][row.metric] = row.value
    assert found == expected
