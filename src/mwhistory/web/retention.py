"""How many of each cohort of newcomers came back, from the view `newcomers` and the analysis that is built on it."""

from collections import Counter
from datetime import date

from mwhistory.queries.published import Record
from mwhistory.web.axes import ONE_DAY, PERIODS, Axis
from mwhistory.web.index import Index

MONTHS_LATER = [1, 3, 6, 12, 24]
COLUMNS = " ".join(
    ["cohort newcomers", *(f"share_in_month_{each}" for each in MONTHS_LATER), "share_edited_again from to"]
)


def cohorts_of(index: Index, wiki: str, axis: Axis) -> list[Record]:
    """By whole months of first edits. A share counts only the newcomers for whom its time has passed."""
    length = 4 if (axis.last_day - axis.first_day).days > 550 or axis.period == "year" else 7
    months = {"wiki": wiki, "first": axis.first_day.replace(day=1), "last": axis.last_day}
    sizes, due, active = dict[date, int](), Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for row in index.records(
        "from cohort_editors where wiki_db = $wiki and cohort between $first and $last order by cohort, months_later",
        **months,
    ):
        key = row["cohort"].isoformat()[:length], row["months_later"]
        active[key] += row["editors"]
        due[key] += sizes.setdefault(row["cohort"], row["editors"])
    cohorts = index.records(
        f"""
        select
            left(month::varchar, {length}) as cohort, count(*) as newcomers, min(month) as first, max(month) as last,
            round(avg(edited_again::int) filter (is_observed), 4) as share
        from (select *, date_trunc('month', first_edit_at)::date as month from first_edits where wiki_db = $wiki)
        where month between $first and $last group by all order by cohort
        """,
        **months,
    )
    return [
        {"cohort": (name := each["cohort"]), "newcomers": each["newcomers"]}
        | {
            f"share_in_month_{later}": round(active[name, later] / due[name, later], 4) if due[name, later] else None
            for later in MONTHS_LATER
        }
        | {"share_edited_again": each["share"], "from": each["first"], "to": each["last"] + PERIODS["month"] - ONE_DAY}
        for each in cohorts
    ]
