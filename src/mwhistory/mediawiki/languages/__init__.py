"""What MediaWiki calls its namespaces, and how it marks a redirect, in each language.

Both tables hold facts read from the language files of MediaWiki 1.39. A cell of namespaces.tsv has a namespace's
name and then its aliases, gendered ones and those of fallback languages among them.
"""

import re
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


def is_redirect(wikitext: str) -> bool:
    return bool(_redirect().match(wikitext))


@cache
def _redirect() -> re.Pattern[str]:
    words = "|".join(map(re.escape, _lines("redirects.txt")))
    return re.compile(rf"\s*(?:{words})\s*:?\s*\[\[[^\]\n]+\]\]", re.I)


def _lines(name: str) -> list[str]:
    return files(__name__).joinpath(name).read_text("utf-8").splitlines()
