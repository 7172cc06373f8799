-- One row per tagged revision.
{{ config(materialized='ephemeral') }}

select
    tags.wiki_db,
    tags.ct_rev_id as revision_id,
    {{ sorted_set('coalesce(definitions.ctd_name, tags.ct_tag)') }} as tags
from {{ source('mediawiki', 'change_tag') }} as tags
left join {{ source('mediawiki', 'change_tag_def') }} as definitions
    on tags.wiki_db = definitions.wiki_db and tags.ct_tag_id = definitions.ctd_id
-- From 1.47 on, MediaWiki shows a private tag only to those with a right.
where
    {{ in_slice('tags.ct_rev_id') }} and tags.ct_rev_id is not null
    and coalesce(definitions.ctd_name, tags.ct_tag) <> ''
    and coalesce(definitions.ctd_name, tags.ct_tag) not like 'mw-private-%'
group by tags.ct_rev_id, tags.wiki_db
