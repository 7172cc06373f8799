-- One row per revision that has slots, with its hash over all of them and its main slot's model.
with slots as (
    select
        slots.wiki_db,
        slots.slot_revision_id as revision_id,
        roles.role_name,
        nullif(content.content_sha1, '') as sha1,
        models.model_name
    from {{ source('mediawiki', 'slots') }} as slots
    left join {{ source('mediawiki', 'content') }} as content
        on slots.wiki_db = content.wiki_db and slots.slot_content_id = content.content_id
    left join {{ source('mediawiki', 'slot_roles') }} as roles
        on slots.wiki_db = roles.wiki_db and slots.slot_role_id = roles.role_id
    left join {{ source('mediawiki', 'content_models') }} as models
        on content.wiki_db = models.wiki_db and content.content_model = models.model_id
),

by_revision as (
    select
        wiki_db,
        revision_id,
        array_sort(collect_list(struct(role_name, sha1))) as hashes,
        max(if(role_name = 'main', model_name, null)) as content_model
    from (select /*+ repartition(wiki_db, revision_id) */ * from slots)
    group by wiki_db, revision_id
)

select
    wiki_db,
    revision_id,
    content_model,
    aggregate(
        slice(hashes.sha1, 2, size(hashes)),
        hashes[0].sha1,
        (so_far, sha1) -> {{ base36_sha1('concat(so_far, sha1)') }}
    ) as sha1
from by_revision
