{# Each row has a key, and no two rows have the same. #}
{% test has_grain(model, key, condition='true', per_wiki=true) %}
    select {{ 'wiki_db, ' if per_wiki }}{{ key | join(', ') }}
    from {{ model }}
    where {{ condition }}
    group by all
    having count(*) > 1 or {{ key | join(' is null or ') }} is null
{% endtest %}
