"""Learns the namespace prefixes that no siteinfo lists, from where the pages that were moved to them are."""

from collections import Counter, defaultdict

from mwhistory.load.raw.drafts import Drafts
from mwhistory.mediawiki.languages import namespaces_by_name
from mwhistory.mediawiki.namespaces import CANONICAL_NAMES, Namespace, Prefixes, canonical_namespaces

PROJECT_NAMESPACES = {4, 5}
# Per prefix of a move's target: the namespaces that have the rest of it as a title, and how often.
VOTES = r"""
    with named as (
        select regexp_extract(
            try(decode(log_params)), '(?s)^(?:a:.*?"4::(?:target|dest)";s:\d+:"(.*?)";|([^\n]*))', ['a', 'b']
        ) as found
        from logging where log_type in ('move', 'merge')
    ),
    targets as (
        select found.a || found.b as target, null as page from named
        union all
        select regexp_extract(coalesce(comment_text, rev_comment), '\[\[.*?\]\].*?\[\[([^\]|]*)', 1), rev_page
        from revision left join (from comment where comment_text like '%]]%[[%:%') on rev_comment_id = comment_id
        where coalesce(comment_text, rev_comment) like '%]]%[[%:%' and not exists (from named)
    ),
    split as (
        select distinct page,
            unnest(regexp_extract(replace(trim(target), ' ', '_'), '^([^:]+):(.+)', ['prefix', 'rest']))
        from targets where contains(target, ':')
    ),
    titles as (
        select page_namespace as namespace, page_title as title, page_id from page
        union select ar_namespace, ar_title, null from archive
        union select log_namespace, log_title, null from logging where $log_has_namespaces or log_namespace > 0
    )
    select prefix, namespace, count(distinct rest),
        prefix in (select split_part(log_title, ':', 1) from logging where log_namespace = 0 and log_title like '%:%')
    from split left join titles on rest = title and namespace > 0 and (page is null or page = page_id)
    where prefix <> '' and (page is null or namespace is not null)
        and prefix not in (select split_part(title, ':', 1) from titles where namespace = 0 and contains(title, ':'))
    group by 1, 2 order by all
"""


def with_learnt_prefixes(drafts: Drafts, listed: list[Namespace], log_has_namespaces: bool) -> list[Namespace]:
    """A prefix that some title in namespace 0 has is part of that title, and is never learnt."""
    known, votes = Prefixes(listed).numbers, defaultdict[str, Counter[int]](Counter)
    rows = drafts.db.execute(VOTES, {"log_has_namespaces": log_has_namespaces}).fetchall()
    for prefix, namespace, count, _ in rows:
        if prefix.lower() not in known and namespace is not None:
            votes[prefix][namespace] = count
    # An export's log has today's names, so a prefix that none of its titles has may be a namespace's former name.
    in_the_log = {prefix for prefix, *_, is_in_the_log in rows if is_in_the_log}
    renamable = PROJECT_NAMESPACES | {each.namespace for each in listed} - CANONICAL_NAMES.keys()
    namespaces = {each.namespace: each for each in listed}
    unnamed = {number for each in votes.values() for number in each} - namespaces.keys() - CANONICAL_NAMES.keys()
    unnamed |= PROJECT_NAMESPACES - namespaces.keys()
    # A talk namespace's name is longer than its subject's, so of two that fit alike the subject comes first.
    for prefix in sorted(votes, key=len):
        may_be_former = prefix not in in_the_log and not unnamed & votes[prefix].keys()
        possible = namespaces_by_name().get(prefix.lower()) or (renamable if may_be_former else unnamed)
        fitting = {number: count for number, count in votes[prefix].items() if number in possible}
        best = sorted(number for number, count in fitting.items() if count == max(fitting.values()))
        if best and best[-1] <= best[0] | 1:
            unnamed.discard(best[0])
            namespaces[best[0]] = with_name(namespaces.get(best[0]), best[0], prefix.replace("_", " "))
    return list(namespaces.values())


def with_name(known: Namespace | None, number: int, name: str) -> Namespace:
    known = known or next((each for each in canonical_namespaces() if each.namespace == number), None)
    return known._replace(aliases=(*known.aliases, name)) if known else Namespace(number, name, name, is_content=False)
