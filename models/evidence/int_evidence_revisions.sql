-- One row per revision of a giant component that is evidence. Of a run of plain edits, only the two ends are.
{{ config(materialized='ephemeral') }}
{% set place = hash_of('namespace, title, batch, is_suppressed') %}

with revisions as (
    select
        * except (skipped),
        coalesce(
            arrived_at is null and parent_id = lag(revision_id) over in_order
            and {{ place }} = lag({{ place }}) over in_order
            and (text_bytes <> lag(text_bytes) over in_order or text_hash <> lag(text_hash) over in_order),
            false
        ) as is_plain_edit
    from {{ ref('int_walked_revisions') }}
    semi join {{ ref('int_giant_components') }} using (component)
    window in_order as (partition by page_key, wiki_db order by position)
),

neighbours as (
    select
        *,
        is_plain_edit and lag(is_plain_edit) over in_order and lead(is_plain_edit) over in_order as is_inside_a_run
    from revisions
    window in_order as (partition by page_key, wiki_db order by position)
),

parents as (
    select distinct wiki_db, distant_parent_id as revision_id, true as is_distant_parent
    from {{ ref('int_distant_parents') }}
),

kept as (
    select
        neighbours.*,
        coalesce(position - lag(position) over in_order - 1, 0) as skipped,
        lag(revision_id) over in_order as kept_before
    from neighbours
    left join parents using (wiki_db, revision_id)
    -- No run is longer than this, so that dividing one among several titles stays cheap.
    where is_inside_a_run is not true or is_distant_parent or position % 256 = 0
    window in_order as (partition by page_key, wiki_db order by position)
)

select
    * except (parent_id, is_plain_edit, is_inside_a_run, skipped, kept_before),
    if(skipped > 0, kept_before, parent_id) as parent_id,
    skipped
from kept
