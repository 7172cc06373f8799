-- mediawiki_authorship before its check: one row per run of a page's last text.
{{ config(materialized='table') }}

select
    wiki_db,
    page_id,
    position,
    revision_id,
    text,
    words
from {{ ref('int_text_rows') }}
where row_kind = 'run'
