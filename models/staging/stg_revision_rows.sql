-- One row per live or archived revision, before any look-up. One that is live twice stays so, and fails the check.
with live as (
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
    where rev_page > 0 and rev_id is not null
),

archived as (
    select
        wiki_db,
        -- The oldest rows lack both ids. They get negative stand-ins, which no dataset shows.
        if(ar_rev_id > 0, ar_rev_id, -1 - abs(xxhash64(ar_id, ar_namespace, ar_title, saved_at) div 2)) as revision_id,
        if(ar_page_id > 0, ar_page_id, -1 - abs(xxhash64(ar_namespace, ar_title) div 2)) as page_key,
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
        struct(
            coalesce(ar_namespace, 0) as namespace,
            coalesce(ar_title, '') as title,
            archive_batch as batch,
            deleted_not_before as not_before,
            ar_id as row_id
        ) as archived
    from {{ ref('stg_archive') }}
),

ranked as (
    select
        *,
        row_number() over (
            partition by revision_id, wiki_db order by is_archived asc, saved_at desc, archived.row_id desc
        ) as copy_number
    from (
        select * from live
        where saved_at is not null
        union all
        select * from archived
    )
)

select * except (copy_number) from ranked
where copy_number = 1 or not is_archived
