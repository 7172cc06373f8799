-- One row per revision, with its size change, the revert that undid it, and its page as it was then.
with revisions as (
    select * from {{ ref('int_revisions') }}
),

-- Nearly every parent is the revision just before. Only the others need a look-up.
distant_parents as (
    select
        children.wiki_db,
        children.page_key,
        children.position,
        max(parents.text_bytes) as parent_bytes
    from revisions as children
    inner join revisions as parents on children.wiki_db = parents.wiki_db and children.parent_id = parents.revision_id
    where children.parent_id > 0 and not children.parent_id <=> children.previous_id
    group by children.page_key, children.wiki_db, children.position
),

places as (
    select * from {{ ref('int_page_walk') }}
    where row_kind = 'revision'
),

pages as (
    select * from {{ ref('int_page_states') }}
    where event_type = 'create'
)

select
    revisions.*,
    -- A parent that is missing from the data leaves the change unknown.
    revisions.text_bytes - case
        when not revisions.is_past_known then null
        when coalesce(revisions.parent_id, 0) = 0 then 0
        when revisions.parent_id = revisions.previous_id then revisions.previous_bytes
        else distant_parents.parent_bytes
    end as text_bytes_diff,
    reverted.reverting_revision_id,
    reverted.reverted_at - revisions.saved_at as seconds_to_revert,
    places.deleted_at,
    coalesce(places.namespace, revisions.archived.namespace, pages.namespace_today) as namespace,
    coalesce(places.title, revisions.archived.title, pages.title_today) as title,
    pages.artificial_id,
    pages.namespace_today,
    pages.title_today,
    pages.is_redirect,
    pages.is_deleted,
    pages.created_at,
    pages.creation_timestamp,
    pages.first_edit_timestamp
from (select /*+ repartition(page_key, wiki_db) */ * from revisions) as revisions
left join pages on revisions.wiki_db = pages.wiki_db and revisions.page_key = pages.page_key
left join distant_parents
    on
        revisions.wiki_db = distant_parents.wiki_db and revisions.page_key = distant_parents.page_key
        and revisions.position = distant_parents.position
left join {{ ref('int_reverted_revisions') }} as reverted
    on
        revisions.wiki_db = reverted.wiki_db and revisions.page_key = reverted.page_key
        and revisions.position = reverted.position
left join places
    on
        revisions.wiki_db = places.wiki_db and revisions.page_key = places.page_key
        and revisions.revision_id = places.revision_id
