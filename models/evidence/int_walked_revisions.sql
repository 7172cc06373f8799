-- One row per revision of a page that is walked, with its component.
with first_parents as (
    select wiki_db, page_key, is_missing from {{ ref('int_distant_parents') }}
    where position = 1
),

pages as (
    select distinct wiki_db, page_key, component, needs_all_revisions, is_missing
    from {{ ref('int_page_titles') }}
    inner join {{ ref('int_title_scope') }} using (vertex)
    left join first_parents using (wiki_db, page_key)
)

select
    wiki_db, component, page_key, revision_id, saved_at as happened_at, user_id, user_text, text_bytes,
    if(sha1 is null, null, {{ hash_of('sha1') }}) as text_hash,
    archived.namespace, archived.title, archived.batch, archived.not_before, arrived_at,
    position = 1 and is_missing as is_orphan,
    is_archived and hidden_bits = 15 as is_suppressed,
    cast(position as bigint) as position,
    parent_id,
    -- How many just before it the walk does not get.
    cast(0 as bigint) as skipped
from {{ ref('int_revisions') }}
inner join pages using (wiki_db, page_key)
left join {{ ref('int_late_revisions') }} using (wiki_db, revision_id)
where is_past_known and (needs_all_revisions or position = 1)
