-- One row per stored violation, and one without a statement per clean check.
{{ config(materialized='table') }}

with stored as (
    select
        wbqcv_entity_id as entity_id,
        {{ parse_digits('wbqcv_timestamp') }} as checked_at,
        nullif(wbqcv_statement_id, '') as statement_id,
        nullif(wbqcv_constraint_statement_id, '') as constraint_id
    from {{ source('constraints', 'wbqc_violations') }}
),

checks as (
    select
        entity_id,
        checked_at,
        row_number() over in_order as check_number,
        lead(checked_at) over in_order as next_checked_at
    from (select distinct entity_id, checked_at from stored)
    window in_order as (partition by entity_id order by checked_at)
)

select * from stored
inner join checks using (entity_id, checked_at)
