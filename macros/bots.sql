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
