-- mediawiki_history_coverage before the check: one row per wiki, with what its source can tell.
{{ config(materialized='table') }}

select
    wiki_db,
    not latest_only as has_old_revisions,
    has_archive as has_deleted_revisions,
    has_tags,
    has_suppressions,
    has_accounts,
    has_registrations,
    has_groups,
    has_blocks,
    has_move_log,
    has_delete_log,
    has_newusers_log,
    has_renameuser_log,
    has_rights_log,
    has_block_log,
    has_protect_log,
    has_protections,
    has_redirect_targets,
    has_texts
from {{ source('mediawiki', 'wiki') }}
