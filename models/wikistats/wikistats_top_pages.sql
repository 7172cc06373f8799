-- One row per project, day or month, measure and rank.
{{ top_hundred('page_title', 'page_title') }}
