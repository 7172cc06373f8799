-- One row per revision, with its size change, the revert that undid it, and its page as it was then.
{{ config(materialized='ephemeral') }}

with revisions as (
    select * from {{ ref('int_revisions') }}
    where {{ in_slice('page_key') }}
),

distant_parents as (
    select * from {{ ref('int_distant_parents') }}
    where {{ in_slice('page_key') }}
),

reverts as (
    select * from {{ ref('int_reverts') }}
    where {{ in_slice('page_key') }}
),

reverted as (
    select * from {{ ref('int_reverted_revisions') }}
    where {{ in_slice('page_key') }}
),

places as (
    select
        *,
        {{ explode(numbers_between('first_position', 'last_position')) }} as place
    from {{ ref('int_page_walk') }}
    where row_kind = 'revision' and {{ in_slice('page_key') }}
),

pages as (
    select * from {{ ref('int_page_states') }}
    where event_type = 'create' and {{ in_slice('page_key') }}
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
    reverts.position is not null as is_identity_revert,
    reverted.reverting_revision_id,
    reverted.reverted_at - revisions.saved_at as seconds_to_revert,
    places.deleted_at,
    -- A place without a title is one that cannot be told, or may not be shown.
    if(places.place is null, coalesce(archived.namespace, pages.namespace_today), places.namespace) as namespace,
    if(places.place is null, coalesce(archived.title, pages.title_today), places.title) as title,
    if(places.is_suppressed, null, revisions.comment) as shown_comment,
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
left join reverts
    on
        revisions.wiki_db = reverts.wiki_db and revisions.page_key = reverts.page_key
        and revisions.position = reverts.position
left join reverted
    on
        revisions.wiki_db = reverted.wiki_db and revisions.page_key = reverted.page_key
        and revisions.position = reverted.position
left join places
    on
        revisions.wiki_db = places.wiki_db and revisions.page_key = places.page_key
        and revisions.position = places.place
        and revisions.saved_at > coalesce(places.start_at, 0)
        and revisions.saved_at <= coalesce(places.end_at, revisions.saved_at)
