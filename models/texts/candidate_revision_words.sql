-- mediawiki_revision_words before its check: one row per live revision.
{{ config(materialized='table') }}

select
    wiki_db,
    revision_id,
    page_id,
    words,
    added as words_added,
    restored as words_restored,
    removed as words_removed,
    lasting as words_lasting,
    surviving as words_surviving,
    added_text,
    removed_text
from {{ ref('int_text_rows') }}
where row_kind = 'words'
