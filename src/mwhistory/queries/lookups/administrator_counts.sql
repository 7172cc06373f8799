-- One row per wiki and month in which the number of administrators changed.
select wiki_db, coalesce(changed_in, '') as changed_in, administrators::bigint as administrators
from administrators_over_time
