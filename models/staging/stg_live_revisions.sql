-- One row per usable row of `revision`.
{{ config(materialized='ephemeral') }}

select
    wiki_db,
    rev_id as revision_id,
    rev_page as page_key,
    rev_parent_id as parent_id,
    {{ from_digits('rev_timestamp') }} as saved_at,
    rev_minor_edit as is_minor,
    coalesce(rev_deleted, 0) as hidden_bits,
    rev_len as text_bytes,
    rev_sha1 as own_sha1,
    rev_actor as actor_id,
    rev_user as own_user_id,
    rev_user_text as own_user_text,
    rev_comment_id as comment_id,
    rev_comment as own_comment,
    rev_content_model as own_content_model,
    rev_content_format as own_content_format,
    false as is_archived,
    null as archived
from {{ source('mediawiki', 'revision') }}
where rev_page > 0 and rev_id is not null and {{ from_digits('rev_timestamp') }} is not null
