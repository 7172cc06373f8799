-- One row per reverted revision, with the first revert that undid it.
with reverts as (
    select
        wiki_db,
        page_key,
        same_text_position as base,
        position,
        struct(position, revision_id, saved_at) as revert,
        -- Reverts of a page whose spans split at the same bit all span one same position.
        length(bin(same_text_position ^ position)) as split_bit
    from {{ ref('int_revisions') }}
    where is_revert and same_text_position < position - 1
),

overlapping as (
    select
        *,
        min(base) over (
            partition by page_key, wiki_db, split_bit, shiftright(position, split_bit) order by position
            rows between unbounded preceding and 1 preceding
        ) as undone_after,
        lag(position) over same_middle as undone_before
    from reverts
    window same_middle as (partition by page_key, wiki_db, split_bit, shiftright(position, split_bit) order by position)
),

-- Each revert lists only what those before it in its group left standing. That keeps a page's rows at
-- n log n, however long and many its reverts are.
undone as (
    select
        wiki_db,
        page_key,
        revert,
        explode(
            case
                when undone_before is null then sequence(base + 1, position - 1)
                when base < undone_after
                    then concat(sequence(base + 1, undone_after), sequence(undone_before, position - 1))
                else sequence(undone_before, position - 1)
            end
        ) as undone_position
    from overlapping
)

select
    wiki_db,
    page_key,
    undone_position as position,
    min_by(revert.revision_id, revert.position) as reverting_revision_id,
    min(revert.saved_at) as reverted_at
from undone
group by page_key, wiki_db, undone_position
