"""A wiki's namespaces, and how a prefixed title splits into a namespace and a title."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mwhistory.mediawiki.languages import aliases_beside

CANONICAL_NAMES = {
    -2: "Media", -1: "Special", 0: "", 1: "Talk", 2: "User", 3: "User talk", 4: "Project", 5: "Project talk",
    6: "File", 7: "File talk", 8: "MediaWiki", 9: "MediaWiki talk", 10: "Template", 11: "Template talk",
    12: "Help", 13: "Help talk", 14: "Category", 15: "Category talk",
}  # fmt: skip
BUILT_IN_ALIASES = {"Image": 6, "Image talk": 7}
SPACES = re.compile(r"[ _\xa0\u1680\u180e\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+")


class Namespace(NamedTuple):
    namespace: int
    local_name: str
    canonical_name: str
    is_content: bool
    aliases: tuple[str, ...] = ()


class Title(NamedTuple):
    namespace: int
    text: str


def canonical_namespaces() -> list[Namespace]:
    return [Namespace(number, name, name, number == 0) for number, name in CANONICAL_NAMES.items()]


def underscored(text: str) -> str:
    return SPACES.sub("_", text).strip("_")


@lru_cache(maxsize=64)
def _aliases(localised: tuple[tuple[int, str], ...]) -> dict[str, int]:
    return aliases_beside(dict(localised))


class Prefixes:
    """Reads titles as MediaWiki does: any case, aliases too, and an unknown prefix is part of the title.

    A `stranded` title is that of a page which stayed in namespace 0 when its prefix became a namespace.
    """

    def __init__(self, namespaces: Iterable[Namespace], stranded: Iterable[str] = ()) -> None:
        namespaces = list(namespaces)
        localised = {
            each.namespace: underscored(each.local_name)
            for each in namespaces
            if each.local_name != CANONICAL_NAMES.get(each.namespace)
        }
        names = [  # Later names win.
            *_aliases(tuple(localised.items())).items(),
            *BUILT_IN_ALIASES.items(),
            *((name, number) for number, name in CANONICAL_NAMES.items()),
            *((alias, each.namespace) for each in namespaces for alias in each.aliases),
            *((each.canonical_name, each.namespace) for each in namespaces),
            *((each.local_name, each.namespace) for each in namespaces),
        ]
        self.numbers = {underscored(name).lower(): number for name, number in names if name}
        self._stranded = frozenset(stranded)

    def split(self, prefixed: str) -> Title:
        text = underscored(prefixed).removeprefix(":")
        prefix, colon, rest = text.partition(":")
        number = self.numbers.get(prefix.rstrip("_").lower()) if colon and text not in self._stranded else None
        return Title(0, text) if number is None else Title(number, rest.lstrip("_"))
