-- One row per revision that the page walk gets where there are giant components.
select * from {{ ref('int_walked_revisions') }}
anti join {{ ref('int_giant_components') }} using (component)
union all
select * from {{ ref('int_evidence_revisions') }}
