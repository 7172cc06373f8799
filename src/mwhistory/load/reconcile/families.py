"""Finds one wiki among the tables of a family, and the accounts that it shares with the others."""

from collections import defaultdict
from collections.abc import Callable

from mwhistory.load.raw.drafts import Drafts
from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.reconcile.tablesets import TableSet
from mwhistory.system.errors import BadInput

# What $wgSharedTables can hold, in the order in which each depends on the one before.
WITH_THE_ACCOUNTS = ("user_groups", "ipblocks", "block", "block_target")
SHARED = {"actor", "user", *WITH_THE_ACCOUNTS}

# The names that the wiki's own tables give to account ids. A rename rewrites the log's.
NAMED_IN_THE_WIKI = r"""
    select distinct rev_user as id, rev_user_text as name from revision where rev_user > 0
    union
    select try_cast(regexp_extract(log_params::varchar, '^(?:a:.*4::userid\D+)?(\d+)(?:;.*)?$', 1) as bigint),
        replace(log_title, '_', ' ')
    from logging where log_type = 'newusers'
"""
ACTORS_IN_USE = """
    select rev_actor as id from revision union select ar_actor from archive union select log_actor from logging
    union select revactor_actor from revision_actor_temp
"""


def choose_wiki(sets: list[TableSet], prefix: str | None, names: list[str]) -> list[TableSet]:
    """The sets that hold the wiki's own tables. `names` are what it may be called, as database or database-prefix."""
    groups: defaultdict[tuple[str, str], list[TableSet]] = defaultdict(list)
    for each in sorted(sets, key=lambda each: not each.database):
        # A file that names no database goes with those that do.
        alike = [key for key in groups if key[1] == each.prefix and not each.database]
        groups[alike[0] if len(alike) == 1 else (each.database, each.prefix)].append(each)
    tables = {key: set().union(*(each.tables for each in group)) for key, group in groups.items()}
    wikis = [key for key in groups if {"revision", "page"} <= tables[key]]
    if prefix is not None:
        wikis = [key for key in wikis if key[1] == prefix.lower()] or [
            key for key in groups if key[1] == prefix.lower()
        ]
        if not wikis:
            raise BadInput(f"has no table with the prefix {prefix!r}. Check --table-prefix.")
    for name in names:
        wikis = [key for key in wikis if name.lower() in _names_of(*key)] or wikis
    if len(wikis) > 1:
        found = " and ".join(f"`{database}.{start}*`" for database, start in wikis)
        raise BadInput(f"holds more than one wiki: {found}. Choose one with --wiki DATABASE or --table-prefix PREFIX.")
    chosen = max(wikis or groups, key=lambda key: (len(tables[key] - SHARED), len(tables[key])), default=None)
    own = groups[chosen] if chosen else []
    for other in sets:
        is_stray = other.source not in {each.source for each in own} and not other.tables & {"user", "actor"}
        if own and is_stray and other.prefix == own[0].prefix:
            raise BadInput(f"are of two databases, {own[0].database} and {other.database}. Load each wiki by itself.")
    return own


def gather(own: list[TableSet], draft: RawWriter) -> set[str]:
    """Move the wiki's own tables into the draft, but for those that it may share. Gives their names."""
    sources: dict[str, str] = {}
    for each in own:
        for table in sorted(each.tables - {"actor", "user", "page"}):
            if (earlier := sources.setdefault(table, each.source)) != each.source:
                raise BadInput(f"hold the table `{table}` twice, as does {earlier}. Load each wiki by itself.")
            draft.take(table, each.writer)
    return set(sources)


def take_accounts(
    drafts: Drafts, draft: RawWriter, own: list[TableSet], sets: list[TableSet], warn: Callable[[str], None]
) -> set[str]:
    """A wiki that shares `actor` and `user` may still have its installer's. The tables that fit its rows are taken."""
    if sets:
        drafts.show(draft)
    taken = set()
    for table, fit in (("actor", _fit_of_actors), ("user", _fit_of_users)):
        candidates = [each for each in sets if table in each.tables]
        fits = {each: fit(drafts, each) if len(sets) > 1 or table == "user" else 1 for each in candidates}
        # Any other wiki's tables have ids too, so they count only where this one's cannot be meant.
        has_own = any(fits[each] > 0.5 for each in candidates if each in own)
        candidates = [
            each for each in candidates if each in own or (fits[each] > 0.5 and not (has_own and _is_wiki(each)))
        ]
        best = max(candidates, key=lambda each: (fits[each], _is_given_for_it(each, own), each in own), default=None)
        if best is None:
            continue
        if table == "user" and not fits[best] and draft.rows["actor"] and best.writer.rows["user"]:
            warn("`user` has other names than `actor`, so it is left out. If it is shared, add that database's dump.")
            continue
        if best not in own:
            warn(f"`{table}` is taken from `{best.database}.{best.prefix}{table}`, which this wiki seems to share.")
        lacking = [each for each in WITH_THE_ACCOUNTS if table == "user" and not draft.rows[each] and best not in own]
        # Each wiki has its own groups and blocks, unless it has no such table at all.
        for name in {table, *(each for each in lacking if not any(each in one.tables for one in own))} & best.tables:
            draft.take(name, best.writer)
            taken.add(name)
        drafts.show(draft, table)
    return taken


def _fit_of_actors(drafts: Drafts, candidate: TableSet) -> float:
    """The share of the wiki's actor ids that the table has, or 0 if it calls the wiki's accounts otherwise."""
    drafts.show(candidate.writer, "actor", name="candidate")
    share, agreement = drafts.row(f"""
        select
            (select avg((actor_id is not null)::int)
                from ({ACTORS_IN_USE}) left join candidate on id = actor_id where id > 0),
            (select avg((name = actor_name)::int) from ({NAMED_IN_THE_WIKI}) join candidate on id = actor_user)
    """)
    return 0 if agreement is not None and agreement < 0.5 else 1 if share is None else share


def _fit_of_users(drafts: Drafts, candidate: TableSet) -> float:
    """The share of the wiki's accounts that the table has, by id and name."""
    drafts.show(candidate.writer, "user", name="candidate")
    (share,) = drafts.row(f"""
        select avg((user_id is not null)::int)
        from (select actor_user as id, actor_name as name from actor union ({NAMED_IN_THE_WIKI}))
        left join candidate on id = user_id and name = user_name
        where id > 0
    """)
    return 1 if share is None else share


def _is_wiki(tables: TableSet) -> bool:
    return "revision" in tables.tables


def _is_given_for_it(tables: TableSet, own: list[TableSet]) -> bool:
    """A file with nothing but accounts was named for their sake."""
    return not _is_wiki(tables) and tables.source not in {each.source for each in own if _is_wiki(each)}


def _names_of(database: str, prefix: str) -> set[str]:
    return {each.lower() for each in (database, f"{database}-{prefix}", prefix.rstrip("_."))}
