{# Whether a part is hidden, by the bits of rev_deleted, ar_deleted or log_deleted. In the log, `text` is the target. #}
{% macro is_hidden(bits, part) -%}
    (coalesce({{ bits }}, 0) & {{ {'text': 1, 'comment': 2, 'user': 4, 'from_administrators': 8}[part] }} > 0)
{%- endmacro %}


{% macro hidden_parts(bits) -%}
    {% for part in ['text', 'comment', 'user'] -%}
        {{ ' || ' if not loop.first }}if({{ is_hidden(bits, part) }}, {{ list_of("'" ~ part ~ "'") }}, {{ list_of() }})
    {%- endfor %}
{%- endmacro %}


{# The titles of pages that were suppressed. #}
{% macro suppressed_vertices() -%}
    select distinct vertex from {{ ref('int_log_events') }}
    where log_type = 'suppress'
{%- endmacro %}
