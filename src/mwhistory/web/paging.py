"""One page of a long list."""

import re
from typing import NamedTuple

from mwhistory.queries.published import Record
from mwhistory.system.errors import BadInput
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments

ROWS = 100


class Paging(NamedTuple):
    rows: list[Record]
    total: int
    number: int
    last: int

    @classmethod
    def of(cls, index: Index, ordered_sql: str, arguments: Arguments) -> "Paging":
        if not re.fullmatch(r"[1-9][0-9]{0,8}", typed := arguments.get("page") or "1"):
            raise BadInput("page must be a whole number from 1 on.")
        total = index.records(f"select count(*) as total from ({ordered_sql.rpartition('order by')[0]})")[0]["total"]
        last = max(-(-total // ROWS), 1)
        number = min(int(typed), last)
        return cls(index.records(f"{ordered_sql} limit {ROWS} offset {(number - 1) * ROWS}"), total, number, last)
