-- One row per live or archived revision, the same whatever the MediaWiki version, with hidden parts masked.
{{ config(materialized='table', meta={'slices': {'over': 'revision', 'key': 'rev_id'}, 'cluster_by': 'page_key'}) }}

{% set comment_ids %}
    select rev_comment_id from {{ source('mediawiki', 'revision') }} where {{ in_slice('rev_id') }}
    union all select ar_comment_id from {{ ref('stg_archived_pages') }} where {{ in_slice('revision_id') }}
    union all select revcomment_comment_id from comment_links
{% endset %}

with actor_links as (
    select * from {{ source('mediawiki', 'revision_actor_temp') }}
    where {{ in_slice('revactor_rev') }}
),

comment_links as (
    select * from {{ source('mediawiki', 'revision_comment_temp') }}
    where {{ in_slice('revcomment_rev') }}
),

revisions as (
    select
        revisions.* except (actor_id, comment_id, own_sha1, own_content_model, own_content_format),
        coalesce(nullif(revisions.actor_id, 0), actor_links.revactor_actor) as actor_id,
        coalesce(nullif(revisions.comment_id, 0), comment_links.revcomment_comment_id) as comment_id,
        if({{ is_hidden('hidden_bits', 'text') }}, null, coalesce(nullif(own_sha1, ''), contents.sha1)) as sha1,
        coalesce(contents.content_model, revisions.own_content_model) as content_model,
        revisions.own_content_format as content_format,
        tags.tags
    from {{ ref('stg_revision_rows') }} as revisions
    left join actor_links
        on revisions.wiki_db = actor_links.wiki_db and revisions.revision_id = actor_links.revactor_rev
    left join comment_links
        on revisions.wiki_db = comment_links.wiki_db and revisions.revision_id = comment_links.revcomment_rev
    left join {{ ref('stg_revision_contents') }} as contents
        on revisions.wiki_db = contents.wiki_db and revisions.revision_id = contents.revision_id
    left join {{ ref('stg_revision_tags') }} as tags
        on revisions.wiki_db = tags.wiki_db and revisions.revision_id = tags.revision_id
)

{{ with_authorship('revisions', comment_ids) }}
