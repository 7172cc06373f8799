-- One row per title or name and word in it, with the rest from that word on, as a search spells it.
with named as (
    select
        wiki_db, page_title_historical as text, page_namespace_historical as namespace,
        case
            when page_is_deleted then 2
            when (page_title_historical, page_namespace_historical) = (page_title, page_namespace) then 0
            else 1
        end as rank
    from mediawiki_page_history
    union all
    select wiki_db, user_text_historical, null, (user_text_historical <> user_text)::int from mediawiki_user_history
    union all
    select wiki_db, text, null, 0 from known_names where namespace is null and key < 0
    union all
    select wiki_db, replace(log_title, '_', ' '), null, 3 from account_entries
    where log_type = 'block' and regexp_matches(log_title, '^[0-9.]+(/[0-9]+)?$|:')
    {% if 'mediawiki_protection_history' in parts %}
    union all
    select wiki_db, page_title, page_namespace, 4 from protection_spans where page_key is null
    {% endif %}
),

spelt as (
    select
        wiki_db, text, namespace, ['current', 'former', 'deleted', 'blocked', 'protected'][min(rank) + 1] as standing,
        string_split(trim(regexp_replace({{ folded('text') }}, '[_/:()\s-]+', ' ', 'g')), ' ') as words
    from named where text is not null
    group by wiki_db, text, namespace
),

split as (
    select *, unnest(range(1, least(len(words), 8) + 1)) as place from spelt
)

select wiki_db, array_to_string(words[place:], ' ') as ending, place, namespace, text, standing from split
