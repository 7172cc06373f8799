-- One row per live or archived revision, before any look-up. One that is live twice stays so, and fails the check.
{{ config(materialized='ephemeral') }}

{% set live %}
    select
        wiki_db, rev_id as revision_id, rev_page as page_key, rev_parent_id as parent_id,
        {{ from_digits('rev_timestamp') }} as saved_at, rev_minor_edit as is_minor,
        coalesce(rev_deleted, 0) as hidden_bits, rev_len as text_bytes, rev_sha1 as own_sha1, rev_actor as actor_id,
        rev_user as own_user_id, rev_user_text as own_user_text, rev_comment_id as comment_id,
        rev_comment as own_comment, rev_content_model as own_content_model, rev_content_format as own_content_format,
        false as is_archived, null as archived
    from {{ source('mediawiki', 'revision') }}
    where
        rev_page > 0 and rev_id is not null and {{ from_digits('rev_timestamp') }} is not null
        and {{ in_slice('rev_id') }}
{% endset %}

with deleted as (
    select
        wiki_db,
        revision_id,
        page_key,
        ar_parent_id,
        saved_at,
        ar_minor_edit,
        coalesce(ar_deleted, 0) as hidden_bits,
        ar_len,
        ar_sha1,
        ar_actor,
        ar_user,
        ar_user_text,
        ar_comment_id,
        ar_comment,
        ar_content_model,
        ar_content_format,
        true as is_archived,
        {% call struct_of() %}
            namespace, title, archive_batch as batch, deleted_not_before as not_before, ar_id as row_id
        {% endcall %} as archived
    from {{ ref('stg_archived_pages') }}
    where {{ in_slice('revision_id') }}
),

archived_ids as (
    select wiki_db, ar_rev_id as revision_id from {{ source('mediawiki', 'archive') }}
    where {{ in_slice('ar_rev_id') }}
),

ranked as (
    select
        *,
        row_number() over copies as copy_number,
        count(archived) over (
            partition by revision_id, wiki_db order by is_archived asc, saved_at desc, archived.row_id desc
            rows between unbounded preceding and unbounded following
        ) as archived_copies
    from (
        select * from ({{ live }}) as live
        semi join archived_ids on live.wiki_db = archived_ids.wiki_db and live.revision_id = archived_ids.revision_id
        union all
        select * from deleted
    )
    window copies as (partition by revision_id, wiki_db order by is_archived asc, saved_at desc, archived.row_id desc)
)

select
    * except (copy_number, archived_copies),
    if(copy_number = 1, archived_copies - if(is_archived, 1, 0), 0) as dropped_copies
from ranked
where copy_number = 1 or not is_archived
union all
-- Nearly all live revisions have no copy, and are spared the sort.
select *, 0 as dropped_copies from ({{ live }}) as live
anti join archived_ids on live.wiki_db = archived_ids.wiki_db and live.revision_id = archived_ids.revision_id
