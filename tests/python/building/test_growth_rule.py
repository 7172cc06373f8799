"""The growth macro by itself, on made-up metrics of many wikis."""

import pytest
from projects import given, query

COLUMNS = "dataset, wiki_db, event_entity, event_type, metric, value"
ROWS, REDIRECTS, OTHER = "count_page_event", "count_page_redirect", "distinct_page_id"


@pytest.fixture(scope="module")
def judge(compiled):
    rules = {"default": "{}", "strict": "{top_wikis: 2, min_growth: 0, max_growth: 0.5, max_errors: 0}"}
    queries = {
        rule: compiled("growth_verdicts('global_temp.new_metrics', ['d'])", variables)
        for rule, variables in rules.items()
    }

    def run(changes, wikis=50, rule="default"):
        """Each wiki has four groups of 800 rows. `changes` maps (wiki, group, metric) to (before, after)."""
        values = {(wiki, group, ROWS): (800, 800) for wiki in range(wikis) for group in range(4)} | changes
        for side, name in enumerate(("reference_metrics", "new_metrics")):
            rows = [
                ("d", f"w{wiki:02}", "page", str(group), metric, both[side])
                for (wiki, group, metric), both in values.items()
                if both[side] is not None
            ]
            given(name, COLUMNS, rows)
        given("build", "reference_snapshot, wikis", [("earlier", wikis)])
        verdicts = query(queries[rule])
        errors = {
            (int(row.wiki_db[1:]), int(row.event_type), row.metric): row.growth for row in verdicts if row.is_error
        }
        return errors, any(row.refuses for row in verdicts)

    return run


def test_the_worked_cases(judge):
    errors, _ = judge({
        (0, 0, ROWS): (800, 792), (1, 0, ROWS): (800, 791), (2, 0, ROWS): (800, 1600), (3, 0, ROWS): (800, 1601),
        (4, 0, ROWS): (800, None), (4, 0, REDIRECTS): (800, None), (5, 9, ROWS): (None, 1), (6, 9, ROWS): (None, 2),
        (7, 0, OTHER): (0, 0), (8, 0, OTHER): (0, 1), (9, 0, OTHER): (0, 2), (10, 0, REDIRECTS): (10, 21),
    })  # fmt: skip
    assert errors == {
        (1, 0, ROWS): -0.01125,
        (3, 0, ROWS): 1.00125,
        (4, 0, ROWS): -1,
        (6, 9, ROWS): 2,
        (9, 0, OTHER): 2,
        (10, 0, REDIRECTS): 1.1,
    }


@pytest.mark.parametrize(("groups", "is_refused"), [(10, False), (11, True)])
def test_of_200_groups_ten_may_be_in_error(judge, groups, is_refused):
    assert judge({(wiki, 0, metric): (800, 400) for wiki in range(groups) for metric in (ROWS, OTHER)})[1] == is_refused


def test_only_the_top_wikis_of_the_new_snapshot_are_compared(judge):
    assert judge({(wiki, group, ROWS): (800, 8) for wiki in range(10) for group in range(4)}, wikis=60) == ({}, False)


@pytest.mark.parametrize(
    ("wikis", "change", "is_error"),
    [
        (1, (1, 3), False),
        (49, (1, 26), False),
        (50, (1, 3), True),
        (1, (1, 27), True),
        (1, (100, 75), False),
        (1, (100, 74), True),
    ],
)
def test_few_wikis_get_a_slack(judge, wikis, change, is_error):
    assert bool(judge({(0, 0, OTHER): change}, wikis)[0]) == is_error


def test_a_wiki_added_to_a_few_has_no_reference(judge):
    assert judge({(1, group, ROWS): (None, 800) for group in range(4)}, wikis=2) == ({}, False)


def test_the_parameters_are_vars(judge):
    errors, is_refused = judge(
        {(0, 0, ROWS): (800, 1201), (1, 0, OTHER): (800, 799), (2, 0, OTHER): (800, 1)}, wikis=3, rule="strict"
    )
    assert (errors.keys(), is_refused) == ({(0, 0, ROWS), (1, 0, OTHER)}, True)
