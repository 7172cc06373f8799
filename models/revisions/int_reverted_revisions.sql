-- One row per reverted revision, with the first revert that undid it.
with returns as (
    select
        wiki_db,
        page_key,
        sha1,
        same_text_position as base,
        position,
        revision_id,
        saved_at,
        coalesce(repeats_parent, false) as is_null_edit
    from {{ ref('int_revisions') }}
    left join {{ ref('int_distant_parents') }} using (wiki_db, page_key, position)
    where is_revert and same_text_position < position - 1
),

reverts as (
    select
        *,
        -- Reverts of a page whose spans split at the same bit all span one same position.
        length(bin(base ^ position)) as split_bit
    from returns
    where not is_null_edit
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
        position,
        revision_id,
        saved_at,
        explode(
            case
                when undone_before is null then sequence(base + 1, position - 1)
                when base < undone_after
                    then concat(sequence(base + 1, undone_after), sequence(undone_before, position - 1))
                else sequence(undone_before, position - 1)
            end
        ) as undone_position
    from overlapping
    union all
    -- What a null edit spans is undone only by a later revert to the same text.
    select
        wiki_db,
        page_key,
        reverts.position,
        reverts.revision_id,
        reverts.saved_at,
        explode(sequence(null_edits.base + 1, null_edits.position - 1)) as undone_position
    from returns as null_edits
    inner join reverts using (wiki_db, page_key, sha1)
    where null_edits.is_null_edit and null_edits.position < reverts.position
)

select
    wiki_db,
    page_key,
    undone_position as position,
    min_by(revision_id, undone.position) as reverting_revision_id,
    min(saved_at) as reverted_at
from undone
group by page_key, wiki_db, undone_position
