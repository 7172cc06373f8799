{# For the explorer, in DuckDB's SQL. #}

{# An editor without an account has a negative key. #}
{% macro user_key(user_id, name) -%}
    coalesce({{ user_id }}, -(hash({{ name }}) >> 1)::bigint)
{%- endmacro %}

{# Without case and accents. Lower case alone leaves these letters apart from what they stand for. #}
{% macro folded(text) -%}
    {%- set several = {'ß': 'ss', 'ﬀ': 'ff', 'ﬁ': 'fi', 'ﬂ': 'fl', 'ﬃ': 'ffi', 'ﬄ': 'ffl', 'ﬅ': 'st', 'ﬆ': 'st', 'և': 'եւ'} -%}
    {{ 'replace(' * several | length }}translate(strip_accents(lower({{ text }})), 'ςſµıϐϑϕϖϰϱϵ', 'σsμiβθφπκρε')
    {%- for letter, letters in several.items() %}, '{{ letter }}', '{{ letters }}'){% endfor %}
{%- endmacro %}

{# What each person did on some days. #}
{% macro person_totals(condition) -%}
    select
        wiki_db, user_key, sum(edits)::bigint as edits, sum(reverted_edits)::bigint as reverted_edits,
        sum(deleted_edits)::bigint as deleted_edits, sum(administrative_actions)::bigint as administrative_actions,
        min(first_activity) as first_activity, max(last_activity) as last_activity
    from person_days
    where {{ condition }}
    group by all
{%- endmacro %}
