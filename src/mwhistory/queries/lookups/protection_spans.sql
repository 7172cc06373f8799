-- One row per span of a protection, with its performer's name of the time. That of a missing title has no key.
select
    spans.* exclude (snapshot),
    if(coalesce(spans.start_timestamp, '') < performers.until, performers.user_text_historical, spans.caused_by_user_text)
        as caused_by_user_text_historical,
    if(action = 'create', null, {{ page_key() }}) as page_key
from mediawiki_protection_history as spans
asof left join performer_names as performers
    on spans.wiki_db = performers.wiki_db and spans.caused_by_user_id = performers.user_id
    and coalesce(spans.start_timestamp, '') >= performers.since
