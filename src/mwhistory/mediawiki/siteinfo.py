"""A wiki's name, host and namespaces, from the API's siteinfo in either format version."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field, fields
from typing import Any
from urllib.parse import urlsplit

from mwhistory.mediawiki import magic_words
from mwhistory.mediawiki.namespaces import CANONICAL_NAMES, Namespace, Prefixes
from mwhistory.mediawiki.titles import TitleParser, usual_interwikis
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

MAX_SITEINFO_BYTES = 32 << 20
WAY_OUT = (
    "Save the answer to api.php?action=query&meta=siteinfo&format=json"
    "&siprop=general|namespaces|namespacealiases|autocreatetempuser|magicwords|interwikimap."
)
CORE_TEMPORARY_NAMES = "^~"
NO_NAME = "^$"


@dataclass
class Site:
    wiki_db: str | None = None
    hostname: str | None = None
    namespaces: list[Namespace] = field(default_factory=list)
    # A regular expression for the names of temporary accounts, if the wiki states its own.
    temporary_names: str | None = None
    # The address of a page, with $1 for its title.
    article_url: str | None = None
    main_page: str | None = None
    # How a redirect's target is read, as far as the wiki says.
    redirect_words: list[str] = field(default_factory=list)
    interwikis: list[str] = field(default_factory=list)
    case_sensitive_namespaces: list[int] = field(default_factory=list)
    local_interwikis: list[str] = field(default_factory=list)
    language: str | None = None
    # Each translation of a variable or a parser function, with its English name in lower case.
    magic_words: dict[str, str] = field(default_factory=dict)

    def completed_by(self, other: "Site") -> "Site":
        known = {each.namespace for each in self.namespaces}
        more = [each for each in other.namespaces if each.namespace not in known]
        values = {each.name: getattr(self, each.name) or getattr(other, each.name) for each in fields(self)}
        return Site(**values | {"namespaces": self.namespaces + more})

    def title_parser(self) -> TitleParser:
        interwikis = self.interwikis or usual_interwikis()
        return TitleParser(
            Prefixes(self.namespaces),
            interwikis,
            self.local_interwikis,
            self.case_sensitive_namespaces,
            self.language,
            self.main_page,
        )


def hostname_of(url: str | None) -> str | None:
    try:
        return urlsplit((url or "").strip()).hostname
    except ValueError:
        return None


def article_url_of(main_page_url: str | None) -> str | None:
    found = re.match(r"https?://[^/]+(?:.*?[?&]title=|.*?/(?:wiki|index\.php)/|.*/(?=.))", main_page_url or "")
    return found and f"{found[0]}$1"


def site_address(article_url: str | None) -> str | None:
    """A wiki's host and path. They are the same for /w/index.php?title=$1 and for its short form, /wiki/$1."""
    to_the_page = r"(?:(?:/w)?/index\.php.*|(?:/wiki)?/\$1.*|\?.*)"
    found = re.fullmatch(rf"https?://(?:www\.)?([^/]+?)(?::80|:443)?(/.*?)??{to_the_page}", article_url or "")
    return found and found[1].lower() + (found[2] or "").rstrip("/")


def read_siteinfo(stream: Stream) -> Site:
    data = stream.read(MAX_SITEINFO_BYTES + 1)
    if len(data) > MAX_SITEINFO_BYTES:
        raise BadInput(f"is over {MAX_SITEINFO_BYTES >> 20} MiB, too large for a siteinfo. {WAY_OUT}")
    try:
        answer = json.loads(data.decode())
    except UnicodeDecodeError as error:
        raise BadInput(f"is not UTF-8 (byte {error.start:,}). Save it again as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise BadInput(f"is not valid JSON ({error}). {WAY_OUT}") from None
    try:
        return site_of(answer.get("query", answer))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise BadInput(f"is JSON, but not a siteinfo with namespaces. {WAY_OUT}") from None


def site_of(query: dict[str, Any]) -> Site:
    listed = query["namespaces"]
    aliases = [
        (int(each["id"]), _text(each.get("alias", each.get("*")))) for each in query.get("namespacealiases") or []
    ]
    namespaces, case_sensitive = {}, []
    for each in listed.values() if isinstance(listed, dict) else listed:
        number, name = int(each["id"]), _text(each.get("name", each.get("*")) or "")
        canonical = _text(each.get("canonical") or CANONICAL_NAMES.get(number, name))
        # Format version 1 marks a flag by an empty string, and version 2 by a boolean.
        is_content = each.get("content", False) in ("", True, "true")
        own_aliases = tuple(alias for owner, alias in aliases if owner == number)
        namespaces[number] = Namespace(number, name, canonical, is_content, own_aliases)
        if each.get("case") == "case-sensitive":
            case_sensitive.append(number)
    if not namespaces:
        raise ValueError("no namespaces")
    general = query.get("general") or {}
    hostname = _text(general.get("servername") or "") or hostname_of(general.get("server") or general.get("base"))
    wiki_db, base, path, main_page = (
        _text(general.get(name) or "") or None for name in ("wikiid", "base", "articlepath", "mainpage")
    )
    server = re.match(r"https?://[^/]+", base or "")
    article_url = f"{server[0]}{path}" if server and path and path.startswith("/") else article_url_of(base)
    words = [word for each in query.get("magicwords") or [] if each["name"] == "redirect" for word in each["aliases"]]
    interwikis = [_text(each["prefix"]) for each in query.get("interwikimap") or []]
    local = [each["prefix"] for each in query.get("interwikimap") or [] if each.get("localinterwiki") in ("", True)]
    return Site(
        wiki_db, hostname, list(namespaces.values()), _temporary_names(query), article_url, main_page,
        list(map(_text, words)), interwikis, case_sensitive, local, _text(general.get("lang") or "") or None,
        _magic_words(query.get("magicwords") or []),
    )  # fmt: skip


def _magic_words(listed: list[dict[str, Any]]) -> dict[str, str]:
    found = {}
    for each in listed:
        is_exact = each.get("case-sensitive") in ("", True)
        for alias in each["aliases"] if each["name"] in magic_words.KNOWN else ():
            found[(_text(alias) if is_exact else _text(alias).lower()).removesuffix(":")] = each["name"]
    return found


def _temporary_names(query: dict[str, Any]) -> str | None:
    """A wiki that has ever had temporary accounts lists patterns, in which $1 stands for any text."""
    if (stated := query.get("autocreatetempuser")) is None:
        return None
    patterns = stated.get("matchPatterns") or stated.get("matchPattern") or []
    listed = [patterns] if isinstance(patterns, str) else patterns
    if not listed:
        return None if stated.get("enabled", False) in ("", True) else NO_NAME
    return "|".join(f"^{'.*'.join(map(re.escape, _text(each).split('$1')))}$" for each in listed)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value.strip()


def project_of(hostname: str | None) -> str:
    return re.sub(r"^www\.|\.org$", "", hostname or "")


def project_names(hostnames: dict[str, str | None]) -> dict[str, str]:
    """What the reduced dataset calls each wiki that has a host. Those that would share a project go by their names."""
    projects = {wiki: project_of(hostname) for wiki, hostname in hostnames.items() if hostname}
    while max((users := Counter(projects.values())).values(), default=0) > 1:
        projects = {wiki: project if users[project] == 1 else wiki for wiki, project in projects.items()}
    return projects
