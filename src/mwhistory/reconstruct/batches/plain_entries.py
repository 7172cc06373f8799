"""Reads whole columns of the commonest log entries at once. Whatever is odd about one leaves it to the parser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.logs.page_entries import FILE_NAMESPACE
from mwhistory.mediawiki.logs.user_entries import USER_NAMESPACE
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.reconstruct.batches.arrow import values

Columns = dict[str, pa.Array]
REVISION, ACCOUNT = "associated_rev_id", "4::userid"
IDS = (REVISION, ACCOUNT)
# Words with one underscore between them, as MediaWiki stores a name.
TIDY_NAME = r"^[^_\pZ\x{180e}]+(_[^_\pZ\x{180e}]+)*$"


class Shape(NamedTuple):
    """Entries with exactly these parameters, in this order."""

    log_type: str
    actions: tuple[str, ...]
    keys: tuple[str, ...]
    # From entries and their parameters, to which of them are plain, and the columns of their events.
    read: Callable[[pa.RecordBatch, Columns, dict[str, Prefixes]], tuple[pa.Array, Columns]]

    @property
    def pattern(self) -> str:
        pairs = (
            f's:{len(key)}:"{key}";' + (f"i:(?P<value{at}>[1-9][0-9]{{0,17}});" if key in IDS else _text_pattern(at))
            for at, key in enumerate(self.keys)
        )
        return rf"^(?P<all>a:{len(self.keys)}:\{{{''.join(pairs)}\}})$"


def _text_pattern(at: int) -> str:
    return f's:(?P<length{at}>0|[1-9][0-9]{{0,5}}):"(?P<value{at}>[^"]*)";'


def read_plain_entries(
    batch: pa.RecordBatch, prefixes: dict[str, Prefixes]
) -> Iterator[tuple[np.ndarray, pa.RecordBatch, Columns]]:
    """For each shape: the numbers of its rows, those rows, and the columns of their events that are not null."""
    try:
        params = batch["log_params"].cast(pa.string())
    except pa.ArrowInvalid:
        return
    batch = batch.append_column("text", params).append_column("row", pa.array(np.arange(len(batch))))
    is_whole = pc.and_(pc.is_valid(batch["logged_at"]), pc.invert(batch["is_target_hidden"]))
    may_have_a_prefix = pc.and_(pc.equal(batch["log_namespace"], 0), pc.match_substring(batch["log_title"], ":"))
    has_a_title = pc.and_not(pc.not_equal(batch["log_title"], ""), may_have_a_prefix)
    batch = batch.filter(pc.and_(is_whole, has_a_title))
    for shape in SHAPES:
        is_of_type = pc.and_(
            pc.equal(batch["log_type"], shape.log_type), pc.is_in(batch["log_action"], pa.array(shape.actions))
        )
        entries, found = _matching(batch.filter(is_of_type), shape)
        if len(entries):
            is_plain, columns = shape.read(entries, found, prefixes)
            columns["params"] = _as_map(found or {"unparsed": entries["text"]})
            entries = entries.filter(is_plain)
            yield entries["row"].to_numpy(), entries, {name: each.filter(is_plain) for name, each in columns.items()}


def _matching(entries: pa.RecordBatch, shape: Shape) -> tuple[pa.RecordBatch, Columns]:
    found = pc.extract_regex(entries["text"], shape.pattern)
    fits = pc.is_valid(found)
    for at, key in enumerate(shape.keys):
        if key not in IDS:
            stated = pc.struct_field(found, f"length{at}").cast(pa.int32())
            fits = pc.and_(fits, pc.equal(stated, pc.binary_length(pc.struct_field(found, f"value{at}"))))
    found = found.filter(fits)
    return entries.filter(fits), {key: found.field(f"value{at}") for at, key in enumerate(shape.keys)}


def _as_map(params: Columns) -> pa.Array:
    size, count = len(params), len(next(iter(params.values())))
    row_by_row = np.arange(size * count).reshape(size, count).T.ravel()
    keys = pa.array(list(params)).take(np.tile(np.arange(size), count))
    items = pa.concat_arrays(list(params.values())).take(row_by_row)
    return pa.MapArray.from_arrays(np.arange(0, size * count + 1, size, dtype=np.int32), keys, items)


def _of_a_page(kind: str, entries: pa.RecordBatch, params: Columns) -> Columns:
    columns = {
        "entity": pa.repeat("page", len(entries)),
        "kind": pa.repeat(kind, len(entries)),
        "namespace": entries["log_namespace"],
        "title": entries["log_title"],
        "entity_id": pc.if_else(pc.equal(entries["log_page"], 0), None, entries["log_page"]),
    }
    return columns | ({"revision_id": params[REVISION]} if REVISION in params else {})


def _creations(entries: pa.RecordBatch, params: Columns, _: dict[str, Prefixes]) -> tuple[pa.Array, Columns]:
    return pa.repeat(True, len(entries)), _of_a_page("create-page", entries, params)


def _deletions(entries: pa.RecordBatch, params: Columns, _: dict[str, Prefixes]) -> tuple[pa.Array, Columns]:
    return pc.not_equal(entries["log_namespace"], FILE_NAMESPACE), _of_a_page("delete", entries, params)


def _moves(entries: pa.RecordBatch, params: Columns, prefixes: dict[str, Prefixes]) -> tuple[pa.Array, Columns]:
    typed = zip(values(entries["wiki_db"]), values(params["4::target"]), strict=True)
    namespaces, titles = map(pa.array, zip(*(prefixes[wiki].split(text.strip()) for wiki, text in typed), strict=True))
    stays = pc.and_(pc.equal(namespaces, entries["log_namespace"]), pc.equal(titles, entries["log_title"]))
    columns = _of_a_page("move", entries, params) | {"new_namespace": namespaces, "new_title": titles}
    return pc.and_not(pc.not_equal(titles, ""), stays), columns


def _registrations(entries: pa.RecordBatch, params: Columns, _: dict[str, Prefixes]) -> tuple[pa.Array, Columns]:
    return pc.match_substring_regex(entries["log_title"], TIDY_NAME), {
        "entity": pa.repeat("user", len(entries)),
        "kind": pa.repeat("create", len(entries)),
        "namespace": pa.repeat(USER_NAMESPACE, len(entries)),
        "title": pc.replace_substring(entries["log_title"], "_", " "),
        "entity_id": params[ACCOUNT],
    }


SHAPES = [
    Shape("create", ("create",), (REVISION,), _creations),
    Shape("create", ("create",), (), _creations),
    Shape("delete", ("delete", "delete_redir", "delete_redir2"), (), _deletions),
    Shape("move", ("move", "move_redir"), ("4::target", "5::noredir", REVISION), _moves),
    Shape("move", ("move", "move_redir"), ("4::target", "5::noredir"), _moves),
    Shape("newusers", ("create", "create2", "autocreate", "byemail"), (ACCOUNT,), _registrations),
]
