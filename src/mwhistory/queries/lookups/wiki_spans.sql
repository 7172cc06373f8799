-- One row per wiki, with its first and last event.
select wiki_db, min(event_timestamp) as first_event, max(event_timestamp) as last_event
from mediawiki_history
group by wiki_db
