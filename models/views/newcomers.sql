-- One row per person who ever edited, with how they began and whether they stayed.
{{ config(alias='mwhistory_newcomers') }}

{% set day = 86400 %}
{% set first_session = 'min(if(ends_a_session, place, null))' %}

with saved as (
    select
        wiki_db, event_user_id as user_id, {{ editor_name() }} as user_text, {{ editor_kind() }} as kind, revision_id,
        {{ from_timestamp_text('event_timestamp') }} as saved_at, {{ is_reverted() }} as is_reverted,
        if(has_deleted_revisions or revision_is_deleted_by_page_deletion, revision_is_deleted_by_page_deletion, null)
            as is_deleted,
        has_old_revisions, {{ from_timestamp_text('data_end_timestamp') }} as data_end
    from {{ latest_revisions() }}
    where {{ editor_name() }} is not null
),

placed as (
    select
        *,
        row_number() over in_order as place,
        first_value(saved_at) over in_order as first_at,
        coalesce(lead(saved_at) over in_order > saved_at + {{ var('session_gap_minutes', 60) * 60 }}, true)
            as ends_a_session
    from saved
    where {{ is_a_person('kind') }}
    window in_order as (partition by {{ hash_of('wiki_db, user_id, user_text') }} order by saved_at, revision_id)
),

people as (
    select
        wiki_db, user_id, user_text, has_old_revisions, data_end, first_at, max(kind) as kind, count(*) as edits,
        min(if(place = 1, revision_id, null)) as first_id,
        {{ first_session }} as first_session_edits,
        {% for flag in ['reverted', 'deleted'] %}
            case
                when min(if(is_{{ flag }}, place, null)) <= {{ first_session }} then true
                when min(if(not is_{{ flag }}, place, null)) <= {{ first_session }} then false
            end as was_{{ flag }},
        {% endfor %}
        bool_or(saved_at - first_at between {{ 60 * day }} and {{ 180 * day }}) as edited_again,
        data_end >= first_at + {{ 180 * day }} as is_observed
    from placed
    group by all
),

messages as (
    select wiki_db, replace(page_title, '_', ' ') as user_text, min(event_timestamp) as first_message
    from {{ latest('mediawiki_history') }}
    where
        event_entity = 'revision' and page_namespace = 3
        and {{ editor_name() }} is distinct from replace(page_title, '_', ' ')
        -- The move of a talk page, as at a rename, is no message.
        and (page_title_historical = page_title or revision_text_bytes_diff is distinct from 0)
    group by all
)

select
    wiki_db,
    user_id,
    user_text,
    kind,
    {{ timestamp_of('if(has_old_revisions, first_at, null)') }} as first_edit_at,
    if(has_old_revisions, first_id, null) as first_revision_id,
    cast(if(has_old_revisions, first_session_edits, null) as bigint) as first_session_edits,
    if(has_old_revisions, was_reverted, null) as was_reverted,
    if(has_old_revisions, was_deleted, null) as was_deleted,
    if(has_old_revisions or first_message is not null, first_message is not null, null) as was_messaged,
    cast(if(has_old_revisions, first_message, null) as timestamp) as first_message_at,
    if(has_old_revisions and (edited_again or is_observed), edited_again, null) as edited_again,
    has_old_revisions and is_observed as is_observed,
    if(has_old_revisions, edits, null) as edits
from people
left join messages using (wiki_db, user_text)
