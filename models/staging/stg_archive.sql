-- One row per row of `archive`, with what its place in that table says about its deletion.
{{ config(materialized='ephemeral') }}
{% set page = struct_of('ar_namespace, ar_title, ar_page_id') %}

with archive as (
    select
        *,
        {{ from_digits('ar_timestamp') }} as saved_at,
        -- The order is read within stretches of the table, so that no task gets all of a large wiki's.
        {{ quotient('ar_id', 1000000) }} as stretch
    from {{ source('mediawiki', 'archive') }}
    left join {{ ref('stg_deleted_titles') }} using (wiki_db, ar_namespace, ar_title)
    where (ar_page_id > 0 or ar_title <> '') and {{ in_slice(quotient('ar_id', 1000000)) }}
),

neighbours as (
    select
        *,
        -- A deletion writes one page's rows one after another, oldest first.
        lag({{ page }}) over in_order = {{ page }}
        and lag(saved_at) over in_order <= saved_at as continues_batch
    from archive
    where saved_at is not null
    window in_order as (partition by wiki_db, stretch order by ar_id)
)

select
    *,
    max(if(continues_batch, null, ar_id)) over so_far as archive_batch,
    -- A row was written after every row before it, and so after all those revisions were saved. A time counts for other
    -- rows only if its title was deleted afterwards, so that one wrong clock does not reach them.
    if(ar_id is null, null, greatest(saved_at, max(if(saved_at <= last_deleted_at, saved_at, null)) over so_far))
        as deleted_not_before
from neighbours
window so_far as (partition by wiki_db, stretch order by ar_id rows unbounded preceding)
