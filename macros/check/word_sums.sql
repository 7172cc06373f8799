{# The revisions whose words are not those before them, with the added and restored ones and without the removed. #}
{% macro unbalanced_words(words, evidence) -%}
    select wiki_db from (
        select
            wiki_db, words - words_added - words_restored + words_removed as words_before,
            lag(words, 1, 0) over (partition by wiki_db, page_id order by saved_at, revision_id) as previous
        from {{ words }}
        left join (select wiki_db, revision_id, saved_at from {{ evidence }} where kind = 'revision')
            using (wiki_db, revision_id)
    )
    where words_before <> previous
{%- endmacro %}

{# The pages whose runs do not add up to their last text, in bytes or in words. #}
{% macro runs_against_the_text(runs, words, evidence) -%}
    select wiki_db
    from (
        select wiki_db, page_id, {{ last_item('tx_revisions') }} as revision_id, {{ last_item('tx_sizes') }} as size
        from {{ evidence }}
        where kind = 'texts'
    )
    inner join (
        select wiki_db, revision_id from (
            select *, row_number() over (partition by wiki_db, page_id order by saved_at desc, revision_id desc) as age
            from (select wiki_db, page_id, revision_id, saved_at from {{ evidence }} where kind = 'revision')
        )
        where age = 1
    ) using (wiki_db, revision_id)
    left join (select wiki_db, revision_id, words from {{ words }}) using (wiki_db, revision_id)
    full join (
        select wiki_db, page_id, sum({{ bytes_in('text') }}) as run_bytes, sum(words) as run_words from {{ runs }}
        group by wiki_db, page_id
    ) using (wiki_db, page_id)
    where coalesce(size, 0) <> coalesce(run_bytes, 0) or words <> coalesce(run_words, 0)
{%- endmacro %}
