"""Relations that an engine is shown only when a statement first names them, since each costs time."""

import re
import threading
from collections.abc import Callable

QUALIFIED = re.compile(r"""\b(\w+)[`"]?\.[`"]?(?=(\w+))""")


class OnDemand:
    def __init__(self, names_in: Callable[[str], list[str]], show: Callable[[str], bool]) -> None:
        """`show` says whether there is such a relation. It may prepare a statement itself."""
        self.shown: set[str] = set()
        self.lock = threading.RLock()
        self._names_in = names_in
        self._show = show

    def prepare(self, sql: str) -> str:
        with self.lock:
            for name in self._names_in(sql):
                if name not in self.shown:
                    self.show_anew(name)
        return sql

    def show_anew(self, name: str) -> None:
        with self.lock:
            self.shown.add(name)
            is_there = False
            try:
                is_there = self._show(name)
            finally:
                if not is_there:
                    self.shown.remove(name)


def qualified_names(code: str) -> list[str]:
    """All that may be a relation's name with its schema."""
    return sorted({".".join(each).lower() for each in QUALIFIED.findall(code)})


def bare_names(sql: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"\w+", re.sub(r"(?m)^\s*--.*", "", sql).lower())))
