-- One row per block of an account that stands today, from the table of either version.
{{ config(materialized='table') }}

with blocks as (
    select
        wiki_db,
        ipb_user as account_id,
        ipb_timestamp as since,
        ipb_expiry as until,
        ipb_deleted as hiding
    from {{ source('mediawiki', 'ipblocks') }}
    union
    select
        blocks.wiki_db,
        targets.bt_user,
        blocks.bl_timestamp,
        blocks.bl_expiry,
        blocks.bl_deleted
    from {{ source('mediawiki', 'block') }} as blocks
    inner join {{ source('mediawiki', 'block_target') }} as targets
        on blocks.wiki_db = targets.wiki_db and blocks.bl_target = targets.bt_id
)

select
    wiki_db,
    account_id,
    {{ from_digits('since') }} as since,
    {{ from_digits('until') }} as until,
    hiding = 1 as hides_name
from blocks
-- 2 hides the block itself, and leaves the name.
where account_id > 0 and coalesce(hiding, 0) <> 2
