-- One row per project, day or month, user type, page type and activity band.
{{ digests_by_activity('page', 'edited_pages') }}
