-- One row per event of an account, with the start of its state then, and the revisions that it had saved before.
{{ config(materialized='table', meta={
    'slices': {'over': 'int_revisions', 'key': 'user_id'}, 'cluster_by': 'subject_id'
}) }}
{% set order = 'happened_at, is_event, sequence, subject_id, is_revision' %}

with moments as (
    select
        *,
        count(if(is_revision, 1, null)) over earlier as earlier_revisions,
        {{ last_known('if(is_revision, happened_at, null)') }} over earlier as previous_revision_at,
        {{ last_known('if(is_event, null, coalesce(happened_at, -1))') }} over earlier as start_at,
        lag({{ hash_of(order) }}) over in_order as row_before
    from {{ ref('int_performer_timelines') }}
    -- Spark sorts the whole events instead.
    where {{ dialect('false', in_slice('performer_id')) }}
    window
        in_order as (partition by performer_id, wiki_db order by {{ order }}),
        earlier as (
            partition by performer_id, wiki_db order by {{ order }} rows between unbounded preceding and 1 preceding
        )
)

select * except (is_event, row_before) from moments
where is_event and row_before is distinct from {{ hash_of(order) }}
