-- One row per wiki, month of first edits, and number of months later that the overview shows.
select * from editor_retention
where months_later in (0, 1, 3, 6, 12, 24)
