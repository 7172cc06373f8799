"""What a view is, and how it becomes HTML."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from mwhistory.queries import titles
from mwhistory.queries.moments import groups_of
from mwhistory.queries.published import Record
from mwhistory.system.errors import BadInput
from mwhistory.system.words import counted
from mwhistory.web import wording
from mwhistory.web.index import Index

Arguments = dict[str, str]


class Table(NamedTuple):
    """A view's data. `header` is asked only where there is no row to tell it."""

    rows: Callable[[], Iterable[Record]]
    header: Callable[[], Iterable[str]]
    # What the source cannot tell of these rows. The screen, CSV and JSON all say it.
    caveat: str | None = None

    @classmethod
    def of(cls, rows: list[Record], header: str = "", caveat: str | None = None) -> "Table":
        return cls(lambda: rows, header.split, caveat)

    @classmethod
    def of_query(cls, index: Index, sql: str, caveat: str | None = None) -> "Table":
        return cls(lambda: index.stream(sql), lambda: index.columns(sql), caveat)


Tables = dict[str, Table]


def choice(arguments: Arguments, name: str, choices: Iterable[str], default: str = "") -> str:
    if (chosen := arguments.get(name) or default) not in (*choices, default):
        raise BadInput(f"{name} must be one of: {', '.join(choices)}.")
    return chosen


@dataclass
class View:
    template: str
    title: str
    wiki: str | None
    # The data as CSV or JSON, by name. The first is the default.
    tables: Tables
    shown: dict[str, Any] = field(default_factory=dict)
    status: int = 200


@dataclass(frozen=True)
class Links:
    """A report has no server behind it, so it links only to the wiki itself."""

    index: Index
    wiki: str
    arguments: Arguments
    is_offline: bool = False

    @property
    def home(self) -> str:
        return f"{self.index.base_path}/{quote(self.wiki)}"

    def list_of(self, name: str, **arguments: object) -> str | None:
        given = urlencode({key: value for key, value in arguments.items() if value not in (None, "")})
        return None if self.is_offline else f"{self.home}/{name}?{given}".removesuffix("?")

    @property
    def overview(self) -> str:
        return self.home + ("/" if self.wiki in ("check", "search") else "")

    def at(self, time: str) -> str:
        return f"{self.home}/at/{quote(time[:19].replace(' ', 'T'), safe=':')}"

    def page(self, title: str) -> str | None:
        return self.on_wiki(title) if self.is_offline else f"{self.home}/page/{titles.in_url(title)}"

    def user(self, name: str) -> str | None:
        if self.is_offline:
            return self.on_wiki(f"Special:Contributions/{name}")
        return f"{self.home}/user/{titles.in_url(name)}"

    def text(self, title: str) -> str:
        return f"{self.home}/text/{titles.in_url(title)}"

    @property
    def namespace(self) -> int | None:
        """The one that was chosen, unless it is a typo."""
        with suppress(BadInput):
            return (
                titles.namespace_number(self.index, self.wiki, typed)
                if (typed := self.arguments.get("namespace"))
                else None
            )
        return None

    @property
    def groups(self) -> list[str]:
        return self.index.remembering(groups_of, self.wiki)

    def on_wiki(self, title: str) -> str | None:
        pattern = self.index.publication.about.get(self.wiki, {}).get("article_url")
        return pattern and pattern.replace("$1", titles.in_url(title))

    def title(self, namespace: int | None, text: str | None) -> str:
        return titles.prefixed(self.index, self.wiki, namespace, text) if text else ""

    def of(self, wiki: str) -> "Links":
        return Links(self.index, wiki, self.arguments, self.is_offline)

    def changed(self, **arguments: Any) -> str:
        """This view's address, with other arguments."""
        return "?" + urlencode({name: value for name, value in (self.arguments | arguments).items() if value})


def render(template: str, index: Index | None, **shown: Any) -> str:
    known = {"published": index, "base": index.base_path if index else ""}
    return _templates().get_template(f"{template}.html").render(known | shown)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("mwhistory.web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True,
        lstrip_blocks=True, auto_reload=False,
    )  # fmt: skip
    templates.filters["number"] = lambda value: "" if value is None else f"{value:,}"
    templates.filters["time"] = lambda value: "unknown" if value is None else str(value)[:16]
    templates.filters["pairs"] = lambda names: [(each, each) for each in names]
    templates.filters["counted"] = counted
    templates.globals["wording"] = wording
    return templates
