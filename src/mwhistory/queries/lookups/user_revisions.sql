-- One row per revision whose author is shown, in the order of editors.
select * from edits_by_time
where editor is not null
