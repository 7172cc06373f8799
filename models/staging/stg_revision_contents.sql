-- One row per revision that has slots, with its hash over all of them and its main slot's model.
{{ config(materialized='ephemeral') }}

{% set sliced %}
    select * from {{ source('mediawiki', 'slots') }} where {{ in_slice('slot_revision_id') }}
{% endset %}

with content as (
    select * from {{ source('mediawiki', 'content') }}
    where {{ named_by_the_slice('content_id', 'select slot_content_id from (' ~ sliced ~ ')') }}
),

slots as (
    select
        slots.wiki_db,
        slots.slot_revision_id as revision_id,
        coalesce(roles.role_name, 'main') as role_name,
        nullif(content.content_sha1, '') as sha1,
        models.model_name
    from ({{ sliced }}) as slots
    left join content on slots.wiki_db = content.wiki_db and slots.slot_content_id = content.content_id
    left join {{ source('mediawiki', 'slot_roles') }} as roles
        on slots.wiki_db = roles.wiki_db and slots.slot_role_id = roles.role_id
    left join {{ source('mediawiki', 'content_models') }} as models
        on content.wiki_db = models.wiki_db and content.content_model = models.model_id
),

-- Few revisions have more than their main slot, so only those pay for an aggregate.
other_slots as (
    select
        wiki_db,
        revision_id,
        array_agg({{ struct_of('role_name, sha1') }}) as hashes
    from slots
    where role_name <> 'main'
    group by revision_id, wiki_db
)

select
    wiki_db,
    revision_id,
    model_name as content_model,
    if(hashes is null, sha1, {{ fold_sorted(
        'array_append(hashes, ' ~ struct_of('role_name, sha1') ~ ')', 'sha1', base36_sha1('so_far || item')
    ) }}) as sha1
from slots
left join other_slots using (wiki_db, revision_id)
where role_name = 'main'
