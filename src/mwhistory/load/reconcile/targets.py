"""Reads the heads of texts as redirects, once the wiki's namespaces are known, and then drops them."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from mwhistory.load.raw.drafts import Drafts
from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.reconcile.learning import TodaysRedirect, learn_from_redirects
from mwhistory.mediawiki.redirects import KNOWN_MODELS, Redirects, word_of
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.titles import Target

# Each revision whose text was read and is not hidden.
TEXTS = f"""
    create table texts as
    with shown as (
        select rev_id as revision_id, rev_text_id as text_id, rev_content_model as model from revision
        where coalesce(rev_deleted, 0) & 1 = 0
        union all
        select ar_rev_id, ar_text_id, ar_content_model from archive where coalesce(ar_deleted, 0) & 1 = 0
    ),
    main_slots as (
        select slot_revision_id as revision_id, model_name, content_address
        from slots
        join content on slot_content_id = content_id
        left join content_models on content_model = model_id
        left join slot_roles on slot_role_id = role_id
        where coalesce(role_name, 'main') = 'main'
    ),
    stored as (
        select
            revision_id, coalesce(model_name, model) as model,
            coalesce(try_cast(regexp_extract(content_address, '^tt:([0-9]+)$', 1) as bigint), text_id) as text_id
        from shown left join main_slots using (revision_id)
    )
    select revision_id, model, head from {{with_heads}}
    where revision_id > 0 and coalesce(model, 'wikitext') in {KNOWN_MODELS}
"""
OF_AN_EXPORT = "shown join (select revision_id, head from heads where stated_target is null) using (revision_id)"
OF_THE_TABLE = "stored join (select text_id, head from heads) using (text_id)"
# A stray title in lower case does not make its namespace so.
IN_LOWER_CASE = (
    "select page_namespace from page group by all having avg(regexp_matches(page_title, '^[a-z]')::int) > 0.1"
)


# Today's redirects, each with its head and what the source states of its target.
TODAY = """
    select head, model, stated_target, rd_namespace, rd_title, rd_interwiki
    from page
    left join (from texts where head is not null) on revision_id = page_latest
    left join (select revision_id as page_latest, stated_target from heads where stated_target is not null)
        using (page_latest)
    left join redirect on rd_from = page_id
    where page_is_redirect
"""


def write_targets(drafts: Drafts, site: Site, draft: RawWriter, exports: list[RawWriter], has_table: bool) -> Site:
    """Writes `revision_targets`, and `redirect` too if no source `has_table`. Gives the site with what was learnt."""
    sources = [each for each in exports if each.rows["text_heads"]] or [draft]
    if sources[0].rows["text_heads"]:
        drafts.show(draft)
        drafts.show_together(sources, "text_heads", "heads")
        drafts.db.execute(TEXTS.format(with_heads=OF_THE_TABLE if sources == [draft] else OF_AN_EXPORT))
        is_sure_of_words = bool(site.redirect_words)
        site = replace(site, case_sensitive_namespaces=site.case_sensitive_namespaces or drafts.column(IN_LOWER_CASE))
        site = learn_from_redirects(site, _todays(drafts))
        redirects = Redirects(site.title_parser(), site.redirect_words)
        draft.replace("revision_targets", _of_texts(drafts, redirects, is_sure_of_words))
        if not has_table:
            draft.replace("redirect", _stated(drafts, redirects))
    draft.replace("text_heads", [])
    return site


def _todays(drafts: Drafts) -> Iterator[TodaysRedirect]:
    for batch in drafts.batches(TODAY):
        for head, model, exported, namespace, title, interwiki in zip(*batch.to_pydict().values(), strict=True):
            stored = None if title is None else Target(namespace or 0, title, None, interwiki or None)
            yield TodaysRedirect(_decoded(head or b""), model, stored, exported)


def _of_texts(drafts: Drafts, redirects: Redirects, is_sure_of_words: bool) -> Iterator[pa.RecordBatch]:
    yield from drafts.batches("select distinct revision_id as rt_rev_id from texts where head is null order by all")
    for batch in drafts.batches("select distinct * from texts where head is not null order by all"):
        found = {}
        for key, model, head in zip(*batch.to_pydict().values(), strict=True):
            word = word_of(text := _decoded(head))
            # Another language's word leaves the revision unknown, unless the wiki has listed its own.
            if is_sure_of_words or word is None or word in redirects.words:
                found[key] = redirects.target_of(text, model)
        yield _as_batch(found, "rt_rev_id", "rt")


def _stated(drafts: Drafts, redirects: Redirects) -> Iterator[pa.RecordBatch]:
    for batch in drafts.batches("""
        select page_id, max(stated_target) from page join heads on page_latest = revision_id
        where stated_target is not null group by all order by all
    """):
        found = {key: redirects.titles.parse(text) for key, text in zip(*batch.to_pydict().values(), strict=True)}
        yield _as_batch({key: target for key, target in found.items() if target}, "rd_from", "rd")


def _as_batch(targets: dict[int, Target | None], key: str, prefix: str) -> pa.RecordBatch:
    columns = {
        f"{prefix}_{name}": [each and getattr(each, name) for each in targets.values()] for name in Target._fields
    }
    return pa.record_batch({key: list(targets), **columns})


def _decoded(head: bytes) -> str:
    """Before 1.5, western wikis stored their texts in Windows-1252."""
    try:
        return head.decode()
    except UnicodeDecodeError:
        return head.decode("cp1252", "replace")
