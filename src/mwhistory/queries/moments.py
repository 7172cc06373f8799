"""The pages or the accounts of a wiki as they were at one moment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from mwhistory.engines.embedded.sql import literal
from mwhistory.mediawiki.times import snapshot_end
from mwhistory.queries.project_sql import macro
from mwhistory.queries.published import Published, Record
from mwhistory.system.errors import BadInput
from mwhistory.system.words import counted

LONG_AFTER = timedelta(days=31)
PAGE_ORDER = "page_namespace_historical nulls last, page_title_historical, page_key"


@dataclass(frozen=True)
class Selection:
    """Pages or accounts of a wiki, and the filters on them."""

    published: Published
    wiki: str
    is_of_users: bool = False
    namespaces: tuple[int, ...] = ()
    groups: tuple[str, ...] = ()
    text: str = ""
    has_bots: bool = True

    @property
    def order(self) -> str:
        return "user_id" if self.is_of_users else PAGE_ORDER

    def __post_init__(self) -> None:
        if self.groups and not self.published.can_tell(self.wiki, "has_rights_log"):
            raise BadInput(f"Past groups are not in the source of {self.wiki}. Load it with its rights log.")

    def at(self, time: datetime) -> Iterator[Record]:
        return self.published.stream(f"{self.states_at(time)} order by {self.order}")

    def states_at(self, time: datetime) -> str:
        """A state whose start is unknown holds from the wiki's first event on, and is marked."""
        moment, wiki = literal(f"{time.isoformat(' ')}.0"), literal(self.wiki)
        first_event = f"(select first_event from wiki_spans where wiki_db = {wiki})"
        return f"""
            select *, start_timestamp is null as is_start_unknown
            from {"user_states" if self.is_of_users else "page_states"}
            where wiki_db = {wiki} and coalesce(start_timestamp, {first_event}) <= {moment}
                and {moment} < coalesce(end_timestamp, 'never') and {" and ".join(self._conditions(time))}
        """

    def members_at(self, time: datetime) -> str:
        """The states of `states_at`, each with the time since which the account has been in one of the groups."""
        groups, moment = ", ".join(map(literal, self.groups)), literal(f"{time.isoformat(' ')}.0")
        return f"""
            from ({self.states_at(time)}) left join (
                select user_id, coalesce(
                    max(end_timestamp) filter (list_has_any(user_groups_historical, [{groups}]) is not true),
                    max(start_timestamp) filter (caused_by_event_type = 'create')
                ) as in_group_since
                from user_states where wiki_db = {literal(self.wiki)} and coalesce(start_timestamp, '') <= {moment}
                group by user_id
            ) using (user_id)
        """

    def unknown_groups(self, time: datetime) -> str | None:
        """A warning, if some accounts may have been in the groups without being listed."""
        sql = f"select user_text from ({replace(self, groups=()).states_at(time)}) where user_groups_historical is null"
        return may_be_missing([each["user_text"] for each in self.published.records(sql)]) if self.groups else None

    def changes(self, since: datetime, until: datetime) -> str:
        """One row per page or account that came, went, or is not as it was."""
        key, name = ("user_id", "user_text_historical") if self.is_of_users else ("page_key", "page_title_historical")
        rest = "list_sort(user_groups_historical) as groups, len(user_blocks_historical) > 0 as is_blocked"
        rest = rest if self.is_of_users else "page_namespace_historical as namespace"

        def side(time: datetime) -> str:
            fields = f"select {name} as name, {rest}, {key} as key from ({self.states_at(time)})"
            return f"select key, fields as state from ({fields}) as fields"

        return f"""
            select key, earlier.state as before, later.state as after
            from ({side(since)}) as earlier full join ({side(until)}) as later using (key)
            where earlier.state is distinct from later.state
        """

    def _conditions(self, time: datetime) -> list[str]:
        name = "user_text_historical" if self.is_of_users else "replace(page_title_historical, '_', ' ')"
        conditions = [
            f"contains({macro('folded', name)}, {macro('folded', literal(self.text))})" if self.text else "true"
        ]
        if self.is_of_users:
            groups = ", ".join(map(literal, self.groups))
            bots = f"select user_key from account_kinds where wiki_db = {literal(self.wiki)} and kind = 'bots'"
            conditions += [] if self.has_bots else [f"user_id not in ({bots})"]
            return conditions + ([f"list_has_any(user_groups_historical, [{groups}])"] if groups else [])
        conditions.append("caused_by_event_type <> 'delete'")
        # A page whose deletion is missing from the log has an open state, yet it is known to be gone by the snapshot.
        if time.replace(tzinfo=UTC).timestamp() >= snapshot_end(self.published.publication.snapshot) - 1:
            conditions.append("not (page_is_deleted and end_timestamp is null)")
        numbers = ", ".join(map(str, self.namespaces))
        return conditions + ([f"page_namespace_historical in ({numbers})"] if numbers else [])


def groups_of(published: Published, wiki: str) -> list[str]:
    sql = """
        select distinct unnest(list_concat(user_groups_historical, user_groups)) as name from user_states
        where wiki_db = $wiki order by name
    """
    return [each["name"] for each in published.records(sql, wiki=wiki)]


def group_named(known: list[str], wiki: str, typed: str) -> str:
    """In any case."""
    if fitting := [each for each in known if each == typed] or [
        each for each in known if each.lower() == typed.lower()
    ]:
        return fitting[0]
    there = f"It has: {', '.join(known)}." if known else "Its source shows none: a rights log would."
    raise BadInput(f"{wiki} has no group {typed!r}. {there}")


def after_the_data(published: Published, wiki: str, time: datetime) -> str | None:
    """A warning, for a moment after the snapshot or long after the wiki's data."""
    end, ended = published.data_end(wiki), snapshot_end(published.publication.snapshot)
    if time <= end + LONG_AFTER and time.replace(tzinfo=UTC).timestamp() <= ended:
        return None
    return (
        f"The data of {wiki} end at {end}, so nothing that was done later is shown. A block, a group or a protection "
        f"that was to run out after snapshot {published.publication.snapshot} is still shown as standing."
    )


def may_be_missing(names: list[str]) -> str | None:
    listed = ", ".join(sorted(names)[:10]) + (", …" if len(names) > 10 else "")
    cause = f"the source does not tell the groups of {counted(len(names), 'account')} ({listed})"
    return f"This list may lack some: {cause}. The table user_groups would." if names else None
