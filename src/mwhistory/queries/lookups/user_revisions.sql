-- One row per revision whose author is shown, with what an editor's view needs.
select * exclude (revision_id, editor_then, summary, size, size_change) from all_revisions
where editor is not null
