-- One row per newcomer.
select *, {{ user_key('user_id', 'user_text') }} as user_key from newcomers
where first_edit_at is not null
