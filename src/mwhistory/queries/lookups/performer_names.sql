-- One row per time in which an account had another name than today.
select
    wiki_db, user_id, coalesce(start_timestamp, '') as since, coalesce(end_timestamp, 'never') as until,
    user_text_historical
from mediawiki_user_history
where since < until and user_text_historical is distinct from user_text
