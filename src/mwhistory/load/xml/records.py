"""Turns the elements of an XML export (schema 0.3 to 0.11) into rows of the raw tables, in their old-form columns."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

import pyarrow as pa

from mwhistory.load.xml.characters import STAND_IN, original_bytes, readable
from mwhistory.load.xml.contents import in_base36, kept_text, size_and_hash, stated_size
from mwhistory.load.xml.stream import WAY_OUT, Element, Parser
from mwhistory.mediawiki.namespaces import CANONICAL_NAMES, Namespace, Prefixes, Title, underscored
from mwhistory.mediawiki.redirects import link_in, match_head, word_of
from mwhistory.mediawiki.siteinfo import Site, article_url_of, hostname_of
from mwhistory.mediawiki.tables import arrow_schema
from mwhistory.system.errors import BadInput

NAMES_REMEMBERED = 1_000
COLUMNS = {
    "revision": (
        "rev_id rev_page rev_parent_id rev_timestamp rev_minor_edit rev_deleted rev_len rev_sha1 "
        "rev_user rev_user_text rev_comment rev_content_model rev_content_format"
    ),
    "page": "page_id page_namespace page_title page_is_redirect page_latest page_restrictions",
    "text_heads": "revision_id head stated_target",
    "logging": (
        "log_id log_type log_action log_timestamp log_namespace log_title log_params log_deleted "
        "log_user log_user_text log_comment"
    ),
}
TEXT_HIDDEN, COMMENT_HIDDEN, AUTHOR_HIDDEN = 1, 2, 4
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
NO_REVISION = ("", 0, "")

Fields = dict[str, Element]


class Batch(NamedTuple):
    tables: dict[str, pa.Table]
    marks_redirects: bool
    # Each revision with its text, if texts are kept.
    texts: list[tuple[int, bytes]]


class Records:
    """Reads one document. `site` is what the export has told of its wiki so far, and grows."""

    def __init__(
        self, site: Site, given_site: Site, prefixes: Prefixes | None = None, keeps_texts: bool = False
    ) -> None:
        self.keeps_texts = keeps_texts
        self._texts: list[tuple[int, bytes]] = []
        self.site = site
        self.prefixes = prefixes or Prefixes(site.namespaces + given_site.namespaces)
        self.parser = Parser()
        self._given_site = given_site
        self._rows: dict[str, list[tuple[Any, ...]]] = {table: [] for table in COLUMNS}
        self._marks_redirects = False
        self._root: Element | None = None
        self._local_names: dict[str, str] = {}
        self._xmlns = ""
        self._page: Element | None = None
        self._page_id = 0
        # The time and id of the page's newest revision, and its head if that may be a redirect.
        self._newest: tuple[str, int, str] = NO_REVISION

    def read(self, data: bytes) -> bool:
        """Says whether the last element that ended is a child of the root."""
        handlers = {
            "revision": self._revision,
            "page": self._end_page,
            "logitem": self._log_item,
            "siteinfo": self._site,
        }
        parent = None
        for element in self.parser.feed(data):
            if self._root is None:
                self._root = element.getroottree().getroot()
                self._xmlns = self._root.tag.removesuffix("mediawiki")
            name, parent = self._local_name(element.tag), element.getparent()
            try:
                if name in handlers and self._is_in_place(name, parent):
                    handlers[name](element)
            except (KeyError, TypeError, ValueError, OverflowError) as error:
                cause = f"no <{error.args[0]}>" if isinstance(error, KeyError) else f"a malformed value ({error})"
                raise BadInput(f"has a <{name}> (line {element.sourceline}) with {cause}. {WAY_OUT}") from None
        return parent is not None and parent is self._root

    def take_batch(self) -> Batch:
        """The rows since the last call."""
        tables = {table: _as_arrow(table, rows) for table, rows in self._rows.items() if rows}
        self._rows = {table: [] for table in COLUMNS}
        texts, self._texts = self._texts, []
        return Batch(tables, self._marks_redirects, texts)

    def _is_in_place(self, name: str, parent: Element | None) -> bool:
        """Extensions nest elements of their own under the same names."""
        if name != "revision":
            return parent is self._root or name == "logitem"
        if parent is None:
            return False
        return parent is self._page or (parent.getparent() is self._root and parent.tag.endswith("page"))

    def _site(self, element: Element) -> None:
        fields = self._fields(element)
        listed = [(int(each.attrib["key"]), (each.text or "").strip()) for each in element.iter("{*}namespace")]
        namespaces = [Namespace(key, name, CANONICAL_NAMES.get(key, name), key == 0) for key, name in listed]
        base = _text(fields, "base")
        sensitive = [int(each.attrib["key"]) for each in element.iterfind(".//{*}namespace[@case='case-sensitive']")]
        site = Site(
            _text(fields, "dbname"), hostname_of(base), namespaces, article_url=article_url_of(base),
            case_sensitive_namespaces=sensitive, language=element.getroottree().getroot().get(XML_LANG),
        )  # fmt: skip
        named = self.site.wiki_db and site.wiki_db
        mine, its = (self.site.wiki_db, site.wiki_db) if named else (self.site.hostname, site.hostname)
        if mine and its and mine != its:
            raise BadInput(f"is of the wiki {its}, and an earlier file is of {mine}. Load each wiki by itself.")
        self.site = self.site.completed_by(site)
        self.prefixes = Prefixes(self.site.namespaces + self._given_site.namespaces)

    def _revision(self, element: Element) -> None:
        if (page := element.getparent()) is not self._page:
            self._page, self._page_id = page, int(_required(self._fields(page), "id"))
            self._newest = NO_REVISION
        fields = self._fields(element)
        revision_id, time = int(_required(fields, "id")), _digits(_required(fields, "timestamp"))
        text, model = fields.get("text"), _text(fields, "model")
        head = self._head(revision_id, text)
        self._newest = max(self._newest, (time, revision_id, head if head and link_in(head, model) else ""))
        parent_id = int(_text(fields, "parentid") or 0)
        user_id, user_text, comment, hidden = self._authorship(fields)
        if text is not None and text.get("deleted") is not None:
            size, sha1, hidden = stated_size(text), None, hidden | TEXT_HIDDEN
        else:
            size, sha1 = self._content(element, fields)
            if self.keeps_texts and text is not None and (kept := kept_text(text, _text(fields, "sha1"))) is not None:
                self._texts.append((revision_id, kept))
        self._rows["revision"].append((
            revision_id, self._page_id, parent_id, time, "minor" in fields, hidden, size, sha1,
            user_id, user_text, comment, model, _text(fields, "format"),
        ))  # fmt: skip

    def _head(self, revision_id: int, text: Element | None) -> str:
        """Keeps as much of a text as can make it a redirect."""
        if text is None or not (whole := text.text):
            return ""
        head = found[0] if (found := match_head(whole)) else ""
        self._rows["text_heads"].append((revision_id, original_bytes(head) if head else None, None))
        return head

    def _content(self, revision: Element, fields: Fields) -> tuple[int | None, str | None]:
        """Size and hash over all slots: as stated, or else from the text."""
        text, sha1 = fields.get("text"), _text(fields, "sha1")
        if sha1 and text is not None and "content" not in fields and (size := stated_size(text)) is not None:
            return size, in_base36(sha1)
        slots = {"main": text}
        if "content" in fields:
            for slot in map(self._fields, revision.iterchildren(fields["content"].tag)):
                slots[_text(slot, "role") or ""] = slot.get("text")
        return size_and_hash(slots, sha1)

    def _end_page(self, element: Element) -> None:
        fields = self._fields(element)
        page_id, prefixed, stated = int(_required(fields, "id")), _name(fields, "title"), _text(fields, "ns")
        if prefixed is None:
            raise KeyError("title")
        title = self.prefixes.split(prefixed)
        if stated is not None and int(stated) != title.namespace:
            text = prefixed.partition(":")[2] if int(stated) and ":" in prefixed else prefixed
            title = Title(int(stated), underscored(text))
            if title.namespace and ":" in prefixed:
                self._learn_namespace(title.namespace, prefixed.partition(":")[0])
        _, latest, head = self._newest if element is self._page else NO_REVISION
        self._marks_redirects |= "redirect" in fields
        # Null stands for a redirect that only the text tells of, which counts if the file marks none.
        is_marked = "redirect" in fields or (
            None if head and (word_of(head) or head.startswith(("/*", "return"))) else False
        )
        self._rows["page"].append((page_id, *title, is_marked, latest, _name(fields, "restrictions")))
        if "redirect" in fields and (target := fields["redirect"].get("title")):
            self._rows["text_heads"].append((latest, None, readable(target)))

    def _learn_namespace(self, number: int, name: str) -> None:
        """A page shows a prefix that <siteinfo> does not list: an alias, or a whole namespace."""
        listed = {each.namespace: each for each in self.site.namespaces}
        known = listed.get(number)
        new = Namespace(number, name, CANONICAL_NAMES.get(number, name), is_content=False)
        listed[number] = known._replace(aliases=(*known.aliases, name)) if known else new
        self.site = replace(self.site, namespaces=list(listed.values()))
        self.prefixes = Prefixes(self.site.namespaces + self._given_site.namespaces)

    def _log_item(self, element: Element) -> None:
        fields = self._fields(element)
        log_id = int(_required(fields, "id"))
        user_id, user_text, comment, hidden = self._authorship(fields)
        title = _name(fields, "logtitle")
        if title is None and any(
            field.get("deleted") for name, field in fields.items() if name in ("text", "logtitle")
        ):
            hidden |= TEXT_HIDDEN
        params = (fields["params"].text or "") if "params" in fields else ""
        self._rows["logging"].append((
            log_id, _text(fields, "type"), _text(fields, "action"), _digits(_required(fields, "timestamp")),
            *(self.prefixes.split(title) if title else (None, None)), original_bytes(params), hidden,
            user_id, user_text, comment,
        ))  # fmt: skip

    def _authorship(self, fields: Fields) -> tuple[int | None, str | None, str | None, int]:
        user_id, user_text, comment, hidden = None, None, "", 0
        if (element := fields.get("contributor")) is not None:
            if element.get("deleted") is not None:
                hidden = AUTHOR_HIDDEN
            else:
                contributor = self._fields(element)
                user_id = max(int(_text(contributor, "id") or 0), 0)
                user_text = _name(contributor, "username") or _text(contributor, "ip")
        if (element := fields.get("comment")) is not None:
            if element.get("deleted") is not None:
                return user_id, user_text, None, hidden | COMMENT_HIDDEN
            comment = readable(element.text or "")
        return user_id, user_text, comment, hidden

    def _fields(self, element: Any) -> Fields:
        """An element's children by name. Those of another XML namespace keep their full tag, so they match nothing."""
        if not self._xmlns:
            return {child.tag: child for child in element}
        names = self._local_names
        return {names.get(child.tag) or self._local_name(child.tag): child for child in element}

    def _local_name(self, tag: Any) -> str:
        name = str(tag).removeprefix(self._xmlns)
        if len(self._local_names) < NAMES_REMEMBERED:
            self._local_names[tag] = name
        return name


def _as_arrow(table: str, rows: list[tuple[Any, ...]]) -> pa.Table:
    schema = pa.schema(map(arrow_schema(table).field, COLUMNS[table].split()))
    try:
        return pa.table(list(map(pa.array, zip(*rows, strict=True), schema.types)), schema=schema)
    except OverflowError:
        raise BadInput(f"has a number in `{table}` that does not fit in 64 bits. {WAY_OUT}") from None


def _text(fields: Fields, name: str) -> str | None:
    element = fields.get(name)
    return None if element is None else (element.text or "").strip() or None


def _name(fields: Fields, name: str) -> str | None:
    if (text := _text(fields, name)) and not text.isascii() and STAND_IN.search(text):
        raise ValueError(f"<{name}> is not valid UTF-8")
    return text


def _required(fields: Fields, name: str) -> str:
    if (text := _text(fields, name)) is None:
        raise KeyError(name)
    return text


def _digits(iso: str) -> str:
    digits = iso.replace("-", "").replace(":", "").replace("T", "").replace("Z", "")
    if len(digits) == 14 and digits.isdigit():
        return digits
    time = datetime.fromisoformat(iso)
    return f"{time.astimezone(UTC) if time.tzinfo else time:%Y%m%d%H%M%S}"
