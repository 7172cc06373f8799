-- One row per revision, with the page that it was saved on, which a merge or a restore may have taken it from.
with origins as (
    select
        wiki_db, page_key, saved_on, start_at as arrived_at, true as has_other_origin,
        {{ explode(numbers_between('first_position', 'last_position')) }} as position
    from {{ ref('int_page_walk') }}
    where row_kind = 'origin'
)

select
    wiki_db, revision_id, parent_id, saved_at, arrived_at, is_archived, is_past_known, text_bytes, content_model,
    if(has_other_origin, saved_on, page_key) as page_key,
    {{ is_hidden('hidden_bits', 'text') }} as is_hidden,
    -- Equal hashes under one model are equal texts.
    {{ hash_of("coalesce(sha1, cast(revision_id as string)), coalesce(content_model, 'wikitext'), wiki_db") }}
        as text_key,
    case
        when array_contains(tags, 'mw-new-redirect') or array_contains(tags, 'mw-changed-redirect-target') then true
        when array_contains(tags, 'mw-removed-redirect') then false
    end as is_redirect_by_tag
from {{ ref('int_revisions') }}
left join origins using (wiki_db, page_key, position)
