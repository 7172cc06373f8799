-- One row per live or archived revision, the same whatever the MediaWiki version, with hidden parts masked.
{{ config(materialized='ephemeral', meta={
    'sliced_by': {
        'revision': 'rev_id', 'archive': 'ar_rev_id', 'stg_archived_pages': 'revision_id', 'slots': 'slot_revision_id',
        'change_tag': 'ct_rev_id', 'revision_actor_temp': 'revactor_rev', 'revision_comment_temp': 'revcomment_rev',
    },
    'looks_up': {
        'content.content_id': ['slots.slot_content_id'],
        'comment.comment_id': [
            'revision.rev_comment_id', 'stg_archived_pages.ar_comment_id', 'revision_comment_temp.revcomment_comment_id'
        ],
    },
}) }}

with revisions as (
    select
        revisions.* except (actor_id, comment_id, own_sha1, own_content_model, own_content_format),
        coalesce(nullif(revisions.actor_id, 0), actor_links.revactor_actor) as actor_id,
        coalesce(nullif(revisions.comment_id, 0), comment_links.revcomment_comment_id) as comment_id,
        if({{ is_hidden('hidden_bits', 'text') }}, null, coalesce(nullif(own_sha1, ''), contents.sha1)) as sha1,
        coalesce(contents.content_model, revisions.own_content_model) as content_model,
        revisions.own_content_format as content_format,
        tags.tags
    from {{ ref('stg_revision_rows') }} as revisions
    left join {{ source('mediawiki', 'revision_actor_temp') }} as actor_links
        on revisions.wiki_db = actor_links.wiki_db and revisions.revision_id = actor_links.revactor_rev
    left join {{ source('mediawiki', 'revision_comment_temp') }} as comment_links
        on revisions.wiki_db = comment_links.wiki_db and revisions.revision_id = comment_links.revcomment_rev
    left join {{ ref('stg_revision_contents') }} as contents
        on revisions.wiki_db = contents.wiki_db and revisions.revision_id = contents.revision_id
    left join {{ ref('stg_revision_tags') }} as tags
        on revisions.wiki_db = tags.wiki_db and revisions.revision_id = tags.revision_id
)

{{ with_authorship('revisions') }}
