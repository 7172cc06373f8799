-- One row per name that an account had, from when on.
select wiki_db, user_id, coalesce(start_timestamp, '') as since, user_text_historical
from mediawiki_user_history
where coalesce(start_timestamp, '') < coalesce(end_timestamp, 'never')
