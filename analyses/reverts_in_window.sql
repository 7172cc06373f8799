-- What share of edits does someone else undo within the var revert_window_hours, by month and kind of editor?
-- A revert that leaves the page empty is a blanking, and does not count.
{% set seconds = var('revert_window_hours', 48) * 3600 %}

with saved as (
    select *, {{ editor_name() }} as user_name, {{ editor_kind() }} as kind from {{ latest('mediawiki_history') }}
    where event_entity = 'revision'
),

undoings as (
    select wiki_db, revision_id as revert_id, user_name as reverter from saved
    where revision_is_identity_revert and revision_text_bytes is distinct from 0
),

judged as (
    select
        saved.wiki_db,
        left(event_timestamp, 7) as edit_month,
        kind,
        revert_id is not null and revision_seconds_to_identity_revert <= {{ seconds }}
        and (reverter = user_name) is not true as is_undone
    from saved
    left join undoings on saved.wiki_db = undoings.wiki_db and revision_first_identity_reverting_revision_id = revert_id
)

select
    wiki_db,
    edit_month,
    kind,
    count(*) as edits,
    count_if(is_undone) as reverted_edits,
    count_if(is_undone) / count(*) as revert_rate
from judged
group by all
order by wiki_db, edit_month, kind
