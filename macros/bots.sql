{# Why an account counts as a bot. `TidyBot 2` and `Abbot` do by name, and `Botanist` does not. #}
{% macro is_bot_by(name, groups="array('')") -%}
    case
        when {{ name }} rlike '(?i)bot([^a-z]|$)' and array_contains({{ groups }}, 'bot') then array('name', 'group')
        when {{ name }} rlike '(?i)bot([^a-z]|$)' then array('name')
        when array_contains({{ groups }}, 'bot') then array('group')
        else array()
    end
{%- endmacro %}
