-- One row per revision that brings back an earlier text of its page, with the place of that text.
{{ config(materialized='table', meta={'slices': {'over': 'int_revisions', 'key': 'page_key'}}) }}
{% set revisions %}
    select wiki_db, page_key, position, revision_id, saved_at, {{ hash_of('sha1, page_key, wiki_db') }} as text_key
    from {{ ref('int_revisions') }}
    where sha1 is not null and {{ in_slice('page_key') }}
{% endset %}

-- Few texts are saved twice, and only those are sorted.
with repeated as (
    select text_key from ({{ revisions }})
    group by text_key
    having count(*) > 1
),

matched as (
    select
        *,
        {{ 'first_value' if var('literal_reverts') else 'lag' }}(position) over (
            partition by text_key, page_key order by position
        ) as same_text_position
    from ({{ revisions }})
    semi join repeated using (text_key)
)

select wiki_db, page_key, position, revision_id, saved_at, same_text_position
from matched
left join {{ ref('int_distant_parents') }} using (wiki_db, page_key, position)
-- A null edit, such as a move's or a protection's, undoes nothing.
where same_text_position < position - {{ 0 if var('literal_reverts') else 1 }} and repeats_parent is not true
