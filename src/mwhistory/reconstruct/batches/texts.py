"""A page's revisions and texts to its words, its runs of authorship and its links."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from operator import attrgetter

import pyarrow as pa

from mwhistory.home.page_texts import Part
from mwhistory.mediawiki.links import LinkReader, LinkRules
from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.batches.arrow import ByKind, Input, by_component, columns, schema_of, titles, tuples, values
from mwhistory.reconstruct.texts.history import Counts, Revision, page_history, with_texts

OUTPUTS = {
    "words": "page_id revision_id words added restored removed lasting surviving added_text removed_text",
    "run": "page_id position revision_id text words",
    "link": "page_id kind namespace title revision_id start_at end_revision_id end_at inferred_from",
    "too-costly": "page_id",
}
SCHEMA = schema_of(
    "row_kind string, wiki_db string, page_id bigint, revision_id bigint, words bigint, added bigint, restored bigint, "
    "removed bigint, lasting bigint, surviving bigint, added_text string, removed_text string, position bigint, "
    "text string, kind string, namespace int, title string, start_at bigint, end_revision_id bigint, end_at bigint, "
    "inferred_from string"
)
as_row = attrgetter(*Counts.__slots__)


def text_batches(batches: Iterable[pa.RecordBatch], rules: dict[str, LinkRules]) -> Iterator[pa.RecordBatch]:
    inputs = {
        "revision": Input(
            "saved_at revision_id", lambda rows: tuples(Revision, rows, "revision_id saved_at parent_id content_model")
        ),
        "page": Input("page_id", _pages),
        "texts": Input("tx_part", _parts),
    }
    return by_component(batches, inputs, OUTPUTS, SCHEMA, partial(_rows, rules))


def _pages(rows: pa.RecordBatch) -> Iterator[tuple[str, int, Title | None]]:
    return zip(*columns(rows, "wiki_db page_id"), titles(rows, "namespace", "title"), strict=True)


def _parts(rows: pa.RecordBatch) -> Iterator[Part]:
    return map(Part, *columns(rows, "page_id tx_part tx_revisions tx_sizes"), values(rows["tx_texts"]))


def _rows(rules: dict[str, LinkRules], evidence: ByKind) -> ByKind:
    wiki, page, title = evidence["page"][0]
    texts = with_texts(evidence["revision"], chain.from_iterable(each.texts() for each in evidence["texts"]))
    history = page_history(texts, LinkReader(rules[wiki], title))
    return {
        "words": [(page, *as_row(each)) for each in history.counts],
        "run": [(page, *each) for each in history.runs],
        "link": [
            (page, *link, start.id, start.time, end and end.id, end and end.time, doubt)
            for link, start, end, doubt in history.links
        ],
        "too-costly": [(page,)] * history.is_too_costly,
    }
