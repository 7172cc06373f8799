"""The edits of some pages or editors over time."""

from collections.abc import Iterable
from datetime import date

from mwhistory.queries.published import Record
from mwhistory.queries.timelines import listed
from mwhistory.web.axes import Axis, Chart
from mwhistory.web.edits import listing
from mwhistory.web.figures import HISTORY, lack_of
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import between
from mwhistory.web.views import Arguments, Links, Table


class Activity:
    def __init__(self, index: Index, wiki: str, entity: str, typed: str, states: list[Record]) -> None:
        self._filter = {"title" if entity == "page" else "editor": typed}
        self._index, self._wiki, self._entity = index, wiki, entity
        self.lives: dict[int, list[Record]] = {}
        for state in states:
            self.lives.setdefault(state[f"{entity}_key"], []).append(state)
        first, last = index.life(wiki)
        times = [each[name] for each in states for name in ("start_timestamp", "first_edit_timestamp") if each[name]]
        self.axis = Axis.over(min([*times, last]) if times else first, last, index.data_end(wiki))
        size = "arg_max(size, (saved_at, revision_id))" if entity == "page" else "null"
        self.lack = lack_of(index, wiki, *HISTORY)
        self.can_tell_reverts = not lack_of(index, wiki, *HISTORY, "has_hashes")
        reverts = "count(*) filter (is_revert) as reverts, count(*) filter (is_reverted) as reverted"
        reverts = reverts if self.can_tell_reverts else "null as reverts, null as reverted"
        self.periods = self.ask(
            f"""
            {entity}_key as key, date_trunc('{self.axis.period}', saved_at)::date as start,
            count(*) filter (not is_deleted) as edits, count(*) filter (is_deleted) as deleted_edits,
            {reverts}, {size} as size
            """,
            "group by all order by start, key",
        )

    def ask(self, columns: str, rest: str) -> list[Record]:
        return self._index.records(
            f"select {columns} from {self._entity}_revisions "
            f"where wiki_db = $wiki and {self._entity}_key in ({listed(self.lives)}) {rest}",
            wiki=self._wiki,
        )

    def listing(self, arguments: Arguments) -> tuple[Paging, Table]:
        keys = f"{self._entity}_key in ({listed(self.lives)})"
        return listing(self._index, self._wiki, f"{self._entity}_revisions", [keys], arguments)

    def address(self, first: date | None = None, last: date | None = None, part: str = "all") -> str | None:
        days, deleted = between(first, last) if first and last else {}, {"live": "0", "deleted": "1"}.get(part)
        return Links(self._index, self._wiki, {}).list_of("edits", **self._filter, **days, deleted=deleted)

    def totals(self, key: int) -> Record:
        own = [each for each in self.periods if each["key"] == key]
        return {
            name: sum(each[name] for each in own) if self.can_tell_reverts else None for name in ("reverts", "reverted")
        }

    @property
    def edits(self) -> Chart:
        parts = {"live": self._summed("edits"), "deleted": self._summed("deleted_edits")}
        return Chart(self.axis, {name: values for name, values in parts.items() if any(values)}, self.address)

    def table(self, *left_out: str) -> Table:
        names = ["id", self.axis.period, "edits", "deleted_edits", "reverts", "reverted", "size"]
        return Table(lambda: self._rows(left_out), lambda: [each for each in names if each not in left_out], self.lack)

    def _rows(self, left_out: tuple[str, ...]) -> list[Record]:
        """A negative key is no id."""
        return [
            {"id": each["key"] if each["key"] > 0 else None, self.axis.period: self.axis.label(each["start"])}
            | without(each, ("key", "start", *left_out))
            for each in self.periods
        ]

    def _summed(self, name: str) -> list[int]:
        sums = dict.fromkeys(self.axis.starts, 0)
        for each in self.periods:
            if each["start"] in sums:
                sums[each["start"]] += each[name]
        return list(sums.values())


def without(record: Record, names: Iterable[str]) -> Record:
    return {name: value for name, value in record.items() if name not in names}
