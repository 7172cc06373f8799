-- One row per reverted revision, with the first revert that undid it.
{{ config(materialized='table', meta={'slices': {'over': 'int_reverts', 'key': 'page_key'}}) }}

with reverts as (
    select
        wiki_db,
        page_key,
        same_text_position as base,
        position,
        revision_id,
        saved_at,
        -- Reverts of a page whose spans split at the same bit all span one same position.
        length(bin({{ exclusive_or('same_text_position', 'position') }})) as split_bit
    from {{ ref('int_reverts') }}
    where same_text_position < position - 1 and {{ in_slice('page_key') }}
),

overlapping as (
    select
        *,
        min(base) over (
            partition by page_key, wiki_db, split_bit, {{ shift_right('position', 'split_bit') }} order by position
            rows between unbounded preceding and 1 preceding
        ) as undone_after,
        lag(position) over same_middle as undone_before
    from reverts
    window same_middle as (
        partition by page_key, wiki_db, split_bit, {{ shift_right('position', 'split_bit') }} order by position
    )
),

-- Each revert lists only what those before it in its group left standing. That keeps a page's rows at
-- n log n, however long and many its reverts are.
spans as (
    select
        *,
        case
            when undone_before is null then {{ numbers_between('base + 1', 'position - 1') }}
            when base < undone_after
                then
                    {{ numbers_between('base + 1', 'undone_after') }}
                    || {{ numbers_between('undone_before', 'position - 1') }}
            else {{ numbers_between('undone_before', 'position - 1') }}
        end as positions
    from overlapping
),

undone as (
    select
        wiki_db,
        page_key,
        position,
        revision_id,
        saved_at,
        {{ explode('positions') }} as undone_position
    from spans
)

select
    wiki_db,
    page_key,
    undone_position as position,
    min_by(revision_id, undone.position) as reverting_revision_id,
    min(saved_at) as reverted_at
from undone
group by page_key, wiki_db, undone_position
