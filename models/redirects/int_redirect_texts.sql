-- One row per text that is a redirect, with the best evidence that any revision with that text has.
{{ config(materialized='ephemeral', meta={'sliced_by': {'int_revision_redirects': 'text_key'}}) }}

select text_key, min(told) as told_of_text from {{ ref('int_revision_redirects') }}
where told.is_redirect
group by text_key
