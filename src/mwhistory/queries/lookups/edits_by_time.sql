-- One row per revision, in the order of time.
select * from all_revisions
