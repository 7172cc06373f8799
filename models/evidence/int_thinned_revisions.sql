-- One row per revision that the page walk gets where there are giant components.
-- The columns are named, because Spark moves those of a `using` join to the front.
{% set columns %}
    wiki_db, component, page_key, revision_id, happened_at, user_id, user_text, text_bytes, text_hash, namespace, title,
    batch, not_before, arrived_at, is_orphan, is_suppressed, position, parent_id, skipped
{% endset %}

select {{ columns }} from {{ ref('int_walked_revisions') }}
anti join {{ ref('int_giant_components') }} using (component)
union all
select {{ columns }} from {{ ref('int_evidence_revisions') }}
