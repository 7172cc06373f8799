"""The raw tables: the only MediaWiki columns that are ever copied, in every version's spelling."""

from collections.abc import Mapping
from typing import NamedTuple

import pyarrow as pa

TYPES = {
    "long": pa.int64(),
    "flag": pa.bool_(),
    "text": pa.string(),
    "time": pa.string(),
    # PHP's serialised strings count bytes, so log_params must keep even its invalid ones.
    "bytes": pa.binary(),
    "list": pa.list_(pa.string()),
    "longs": pa.list_(pa.int64()),
    "packed": pa.binary(),
}


def _columns(**names_by_kind: str) -> dict[str, str]:
    return {name: kind for kind, names in names_by_kind.items() for name in names.split()}


# A table's first column tells it from an extension's table of a similar name.
MEDIAWIKI_TABLES = {
    "revision": _columns(
        long="rev_page rev_id rev_parent_id rev_deleted rev_len rev_user rev_actor rev_comment_id rev_text_id",
        time="rev_timestamp",
        flag="rev_minor_edit",
        text="rev_user_text rev_comment rev_sha1 rev_content_model rev_content_format",
    ),
    "archive": _columns(
        long=(
            "ar_namespace ar_id ar_rev_id ar_page_id ar_parent_id ar_deleted ar_len ar_user ar_actor ar_comment_id "
            "ar_text_id"
        ),
        time="ar_timestamp",
        flag="ar_minor_edit",
        text="ar_title ar_user_text ar_comment ar_sha1 ar_content_model ar_content_format",
    ),
    "page": _columns(
        long="page_namespace page_id page_latest", text="page_title page_restrictions", flag="page_is_redirect"
    ),
    "logging": _columns(
        long="log_namespace log_id log_page log_deleted log_user log_actor log_comment_id",
        time="log_timestamp",
        text="log_type log_action log_title log_user_text log_comment",
        bytes="log_params",
    ),
    "user": _columns(text="user_name", long="user_id", time="user_registration", flag="user_is_temp"),
    "user_groups": _columns(long="ug_user", text="ug_group", time="ug_expiry"),
    "actor": _columns(long="actor_user actor_id", text="actor_name"),
    "comment": _columns(long="comment_id", text="comment_text"),
    "revision_actor_temp": _columns(long="revactor_rev revactor_actor"),
    "revision_comment_temp": _columns(long="revcomment_rev revcomment_comment_id"),
    "change_tag": _columns(long="ct_rev_id ct_tag_id", text="ct_tag"),
    "change_tag_def": _columns(long="ctd_id", text="ctd_name"),
    "slots": _columns(long="slot_revision_id slot_role_id slot_content_id"),
    "slot_roles": _columns(long="role_id", text="role_name"),
    "content": _columns(long="content_id content_model", text="content_sha1 content_address"),
    "content_models": _columns(long="model_id", text="model_name"),
    "ipblocks": _columns(long="ipb_user ipb_deleted", time="ipb_timestamp ipb_expiry"),
    "block": _columns(long="bl_target bl_deleted", time="bl_timestamp bl_expiry"),
    "block_target": _columns(long="bt_id bt_user"),
    "localuser": _columns(text="lu_wiki", long="lu_local_id lu_global_id"),
    "redirect": _columns(long="rd_from rd_namespace", text="rd_title rd_fragment rd_interwiki"),
    "page_restrictions": _columns(long="pr_page pr_cascade", text="pr_type pr_level", time="pr_expiry"),
    "protected_titles": _columns(long="pt_namespace", text="pt_title pt_create_perm", time="pt_timestamp pt_expiry"),
}
# Texts are read, and only with --text are those of live revisions kept.
READ_TABLES = MEDIAWIKI_TABLES | {"text": _columns(long="old_id", bytes="old_text", text="old_flags")}
# A load does without these where it cannot read them.
DISPENSABLE = {"text", "redirect", "page_restrictions", "protected_titles"}
RAW_TABLES = MEDIAWIKI_TABLES | {
    # A row for each revision whose text was read, which has a title if it is a redirect.
    "revision_targets": _columns(long="rt_rev_id rt_namespace", text="rt_title rt_fragment rt_interwiki"),
    # With --text: the texts of each page, in the order of time. home/page_texts.py has the format.
    "page_texts": _columns(long="tx_page tx_part", longs="tx_revisions tx_sizes", packed="tx_texts"),
}
# Only while a load runs: how each text begins, if it may be a redirect, and the target that an export states.
DRAFT_TABLES = {"text_heads": _columns(long="text_id revision_id", bytes="head", text="stated_target")}
# PostgreSQL's names for two tables, up to MediaWiki 1.38.
OTHER_NAMES = {"mwuser": "user", "pagecontent": "text"}
# What no database table holds: the wiki's configuration, and what its source can tell.
SITE_TABLES = {
    "namespace": _columns(long="namespace", text="local_name canonical_name", flag="is_content", list="aliases"),
    "wiki": _columns(
        text="hostname temporary_names link_rules",
        flag=(
            "has_accounts has_groups has_blocks has_archive has_parent_ids latest_only has_registrations has_tags "
            "has_suppressions has_move_log has_delete_log has_newusers_log has_renameuser_log has_rights_log "
            "has_block_log has_protect_log has_protections has_redirect_targets has_texts has_protected_titles "
            "has_words"
        ),
    ),
}
TABLES = RAW_TABLES | SITE_TABLES | DRAFT_TABLES


class Rows(NamedTuple):
    """Some rows of a MediaWiki table, as binary columns. A table that is only declared has no columns."""

    database: str
    prefix: str
    table: str
    columns: dict[str, pa.Array]
    # The character set that each column was converted from on its way here. A binary column is never converted.
    charsets: Mapping[str, str] = {}


def arrow_schema(table: str) -> pa.Schema:
    return pa.schema({name: TYPES[kind] for name, kind in TABLES[table].items()})


def identify(name: str, columns: list[str] | None) -> tuple[str, str] | None:
    """Split a table's name into prefix and MediaWiki table, or give None for a table that is not read."""
    name = name.lower()
    for other, table in OTHER_NAMES.items():
        if name.endswith(other):
            name = name.removesuffix(other) + table
    for table, known in READ_TABLES.items():
        if name.endswith(table) and (columns is None or next(iter(known)) in columns):
            return name.removesuffix(table), table
    return None
