"""Writes `page_texts`: of the texts that were read, those of live revisions that are not hidden."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pyarrow.compute as pc

from mwhistory.home.page_texts import write_page_texts
from mwhistory.load.raw.drafts import Drafts
from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.reconcile.encodings import WESTERN
from mwhistory.load.texts.spool import Spool
from mwhistory.load.xml.contents import EMPTY_SHA1
from mwhistory.mediawiki.links import LinkRules
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.system.words import counted

MODELS = ("wikitext", "text", "javascript", "css", "json", "Scribunto", "sanitized-css")
OFFER = "This source has texts. Load it with --text to see who wrote what, and what was in a category."
NO_TEXTS = (
    "--text was given, but this source has no texts, so it is loaded without. A full XML export, a dump with the "
    "table `text`, or the wiki's address would give them."
)
# Each revision whose text may be kept, with the row of `text` that has it.
WANTED = f"""
    with main_slots as (
        select slot_revision_id as rev_id, model_name, content_address, content_sha1
        from slots
        join content on slot_content_id = content_id
        left join content_models on content_model = model_id
        left join slot_roles on slot_role_id = role_id
        where coalesce(role_name, 'main') = 'main'
    )
    select
        rev_page, rev_id, rev_timestamp,
        coalesce(try_cast(regexp_extract(content_address, '^tt:([0-9]+)$', 1) as bigint), rev_text_id) as text_id,
        coalesce(rev_len, 0) = 0 or content_sha1 = '{EMPTY_SHA1}' as may_be_empty
    from revision left join main_slots using (rev_id)
    where coalesce(rev_deleted, 0) & 1 = 0 and rev_page > 0
        and coalesce(model_name, rev_content_model, 'wikitext') in {MODELS}
"""
OWN_PREFIXES = """
    select distinct lower(split_part(page_title, ':', 1)) from page
    where page_namespace = 0 and contains(page_title, ':') and not page_is_redirect order by all
"""


class Texts(NamedTuple):
    spool: Spool
    # The column of WANTED that the spool's keys are of.
    key: str = "rev_id"
    # Gives None for a text that is beyond mending.
    mend: Callable[[bytes], bytes | None] = lambda text: text


def keep_texts(drafts: Drafts, texts: Texts | None, draft: RawWriter) -> list[str]:
    """Gives warnings."""
    # A stub export states that some texts are empty, and has no others.
    if texts and pc.max((index := texts.spool.index())["size"]).as_py():
        drafts.db.register("spooled", index)
        draft.rows["page_texts"] = write_page_texts(draft.path("page_texts"), _in_order(drafts, texts))
    if texts:
        texts.spool.close()
    if not (kept := draft.rows["page_texts"]):
        return [NO_TEXTS]
    if missing := drafts.row(f"select count(distinct rev_id) from ({WANTED})")[0] - kept:
        return [
            f"The source lacks the text of {counted(missing, 'revision')}: it is in external storage or a PHP object, "
            "or it was lost or left out. Words that came with or just after such a revision have no known author."
        ]
    return []


def link_rules(drafts: Drafts, site: Site, has_interwiki_map: bool) -> str:
    return LinkRules(site, None if has_interwiki_map else drafts.column(OWN_PREFIXES)).as_json()


def _in_order(drafts: Drafts, texts: Texts) -> Iterator[tuple[int, int, bytes]]:
    """A server gives a text that it has lost as an empty one."""
    for batch in drafts.batches(f"""
        select distinct on (rev_page, rev_timestamp, rev_id) rev_page, rev_id, start, packed, size
        from ({WANTED}) join spooled on {texts.key} = key
        where size > 0 or may_be_empty
        order by rev_page, rev_timestamp, rev_id, start
    """):
        for page, revision, *place in zip(*batch.to_pydict().values(), strict=True):
            if (text := texts.mend(texts.spool.read(*place))) is not None:
                yield page, revision, _as_utf8(text)


def _as_utf8(text: bytes) -> bytes:
    """Before 1.5, western wikis stored Windows-1252. A text that has some UTF-8 is only damaged."""
    try:
        text.decode()
    except UnicodeDecodeError:
        if text.decode(errors="ignore").isascii():
            return "".join(map(WESTERN.__getitem__, text)).encode()
        return text.decode(errors="replace").encode()
    return text
