{# Why an account counts as a bot. `TidyBot 2` and `Abbot` do by name, and `Botanist` does not.
   Null where only its groups could tell, and those are unknown. #}
{% macro is_bot_by(name, groups=none) -%}
    {%- set by_name = matches(name, "'(?i)bot([^a-z]|$)'") -%}
    {%- set by_group = "array_contains(" ~ groups ~ ", 'bot')" if groups else 'false' -%}
    case
        when {{ by_name }} and {{ by_group }} then {{ list_of("'name', 'group'") }}
        when {{ by_name }} then {{ list_of("'name'") }}
        when {{ by_group }} then {{ list_of("'group'") }}
        when not {{ by_group }} then {{ list_of() }}
    end
{%- endmacro %}

{# By the var `bots`: a pattern, or a list of names in which one between slashes is a pattern. #}
{% macro is_named_a_bot(name) -%}
    {%- set given = var('bots', []) -%}
    {%- set names, patterns = [], [] -%}
    {%- for each in (['/' ~ given ~ '/'] if given is string else given) if given -%}
        {%- set text = each | string -%}
        {%- if text | length > 2 and text.startswith('/') and text.endswith('/') -%}
            {%- do patterns.append(text[1:-1]) -%}
        {%- else -%}
            {%- do names.append(text_literal(text.replace('_', ' '))) -%}
        {%- endif -%}
    {%- endfor -%}
    ({{ name ~ ' in (' ~ names | join(', ') ~ ')' if names else 'false' }}
    {%- for each in patterns %} or {{ matches(name, text_literal(each)) }}{% endfor %})
{%- endmacro %}
