-- One row per revision that the page walk gets, with the number of those just before it that it does not get.
select
    *,
    cast(0 as bigint) as skipped
from {{ ref('int_component_revisions') }}
anti join {{ ref('int_giant_components') }} using (component)
union all
select * from {{ ref('int_evidence_revisions') }}
