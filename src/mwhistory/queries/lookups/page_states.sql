-- One row per page state, with its performer's name of the time.
select
    states.* exclude (snapshot),
    if(performers.since is null, states.caused_by_user_text, performers.user_text_historical)
        as caused_by_user_text_historical,
    {{ page_key() }} as page_key
from mediawiki_page_history as states
asof left join performer_names as performers
    on states.wiki_db = performers.wiki_db and states.caused_by_user_id = performers.user_id
    and coalesce(states.start_timestamp, '') >= performers.since
