"""What a view is, and how it becomes HTML."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from mwhistory.publish.reader import Record
from mwhistory.queries import titles
from mwhistory.system.words import counted
from mwhistory.web.index import Index

Arguments = dict[str, str]
Tables = dict[str, Callable[[], Iterable[Record]]]


@dataclass
class View:
    template: str
    title: str
    wiki: str | None
    # The data as CSV, by name. The first is the default.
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
    def overview(self) -> str:
        return f"/{quote(self.wiki)}" + ("/" if self.wiki in ("check", "search") else "")

    def at(self, time: str) -> str:
        return f"/{quote(self.wiki)}/at/{quote(time[:19].replace(' ', 'T'), safe=':')}"

    def page(self, title: str) -> str | None:
        return self.on_wiki(title) if self.is_offline else f"/{quote(self.wiki)}/page/{titles.in_url(title)}"

    def user(self, name: str) -> str | None:
        if self.is_offline:
            return self.on_wiki(f"Special:Contributions/{name}")
        return f"/{quote(self.wiki)}/user/{titles.in_url(name)}"

    def on_wiki(self, title: str) -> str | None:
        pattern = self.index.published.publication.about.get(self.wiki, {}).get("article_url")
        return pattern and pattern.replace("$1", titles.in_url(title))

    def title(self, namespace: int | None, text: str | None) -> str:
        return titles.prefixed(self.index.published, self.wiki, namespace, text) if text else ""

    def of(self, wiki: str) -> "Links":
        return Links(self.index, wiki, self.arguments, self.is_offline)

    def changed(self, **arguments: Any) -> str:
        """This view's address, with other arguments."""
        return "?" + urlencode({name: value for name, value in (self.arguments | arguments).items() if value})


def render(template: str, index: Index | None, **shown: Any) -> str:
    return _templates().get_template(f"{template}.html").render(published=index and index.published, **shown)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("mwhistory.web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True,
        lstrip_blocks=True, auto_reload=False,
    )  # fmt: skip
    templates.filters["number"] = lambda value: "" if value is None else f"{value:,}"
    templates.filters["time"] = lambda value: "unknown" if value is None else str(value)[:16]
    templates.filters["counted"] = counted
    return templates
