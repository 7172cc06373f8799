-- What share of edits is reverted, and how soon, by year and by whether the editor had a permanent account?
-- MediaWiki's own accounts are left out.
select
    wiki_db,
    left(event_timestamp, 4) as edit_year,
    coalesce(event_user_is_permanent, false) as has_account,
    count(*) as edits,
    count_if(revision_is_identity_reverted) as reverted_edits,
    count_if(revision_is_identity_reverted) / count(*) as revert_rate,
    median(revision_seconds_to_identity_revert) as median_seconds_to_revert
from {{ latest('mediawiki_history') }}
where event_entity = 'revision' and {{ editor_kind() }} is distinct from 'system'
group by all
order by wiki_db, edit_year, has_account
