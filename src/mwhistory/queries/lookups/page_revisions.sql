-- One row per revision, in the order of pages.
select * from edits_by_time
