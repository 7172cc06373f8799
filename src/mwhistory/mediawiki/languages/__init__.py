"""What MediaWiki calls its namespaces and the months, and how it marks a redirect, in each language.

The tables hold facts read from the language files of MediaWiki 1.39. A cell of namespaces.tsv has a namespace's
name and then its aliases, gendered ones and those of fallback languages among them. months.txt has a line for each
month, with its names in lower case and without punctuation.
"""

from functools import cache
from importlib.resources import files

Names = dict[int, list[str]]


@cache
def _namespace_names() -> list[Names]:
    header, *rows = (line.split("\t")[1:] for line in _lines("namespaces.tsv"))
    return [{int(number): cell.split("|") for number, cell in zip(header, row, strict=True) if cell} for row in rows]


def aliases_beside(local_names: dict[int, str]) -> dict[str, int]:
    """The other names that a wiki accepts, in the language that its own namespace names tell."""
    scores = [
        sum(names[0] == local_names.get(number) for number, names in language.items())
        for language in _namespace_names()
    ]
    best = max(*scores, 1)
    first, *others = [
        {(name, number) for number, names in language.items() for name in names if name}
        for language, score in zip(_namespace_names(), scores, strict=True)
        if score == best
    ] or [set()]
    return dict(sorted(first.intersection(*others)))


@cache
def namespaces_by_name() -> dict[str, set[int]]:
    """What a lower-case prefix means in any language."""
    found: dict[str, set[int]] = {}
    for language in _namespace_names():
        for number, names in language.items():
            for name in filter(None, names):
                found.setdefault(name.lower(), set()).add(number)
    return found


@cache
def redirect_words() -> frozenset[str]:
    """Those of any language, in lower case."""
    return frozenset(each.lower() for each in _lines("redirects.txt"))


@cache
def months_by_name() -> dict[str, set[int]]:
    """A few names are of different months in different languages."""
    found: dict[str, set[int]] = {}
    for month, line in enumerate(_lines("months.txt"), 1):
        for name in line.split("|"):
            found.setdefault(name, set()).add(month)
    return found


def _lines(name: str) -> list[str]:
    return files(__name__).joinpath(name).read_text("utf-8").splitlines()
