{# MediaWiki's 14 digits as seconds since 1970. Null if they are no time, or one before 1990. #}
{% macro from_digits(column) -%}
    if(
        length({{ column }}) = 14 and {{ column }} >= '1990' and right({{ column }}, 1) >= '0',
        {{ seconds_of(parse_digits(column)) }},
        null
    )
{%- endmacro %}


{# Seconds since 1970 as the datasets hold a time: 2019-07-04 18:30:05.0 #}
{% macro to_timestamp_text(seconds) -%}
    (cast({{ timestamp_of(seconds) }} as string) || '.0')
{%- endmacro %}


{% macro from_timestamp_text(column) -%}
    {{ seconds_of('cast(' ~ column ~ ' as timestamp)') }}
{%- endmacro %}
