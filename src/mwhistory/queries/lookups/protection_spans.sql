-- One row per span of a protection, with its performer's name of the time. That of a missing title has no key.
select
    spans.* exclude (snapshot),
    if(performers.since is null, spans.caused_by_user_text, performers.user_text_historical)
        as caused_by_user_text_historical,
    if(action = 'create', null, {{ page_key() }}) as page_key
from mediawiki_protection_history as spans
asof left join performer_names as performers
    on spans.wiki_db = performers.wiki_db and spans.caused_by_user_id = performers.user_id
    and coalesce(spans.start_timestamp, '') >= performers.since
