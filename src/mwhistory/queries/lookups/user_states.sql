-- One row per account state, with its performer's name of the time.
select
    states.* exclude (snapshot),
    if(coalesce(states.start_timestamp, '') < performers.until, performers.user_text_historical, states.caused_by_user_text)
        as caused_by_user_text_historical
from mediawiki_user_history as states
asof left join performer_names as performers
    on states.wiki_db = performers.wiki_db and states.caused_by_user_id = performers.user_id
    and coalesce(states.start_timestamp, '') >= performers.since
