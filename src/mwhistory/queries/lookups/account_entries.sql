-- One row per entry on a block or on groups, in the order of targets.
select * from log_entries
where log_type in ('block', 'rights') and log_title is not null
