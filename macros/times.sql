{# MediaWiki's 14 digits as seconds since 1970. Null if they are no time, or one before 1990. #}
{% macro from_digits(column) -%}
    if(length({{ column }}) = 14 and {{ column }} >= '1990', unix_timestamp({{ column }}, 'yyyyMMddHHmmss'), null)
{%- endmacro %}


{# Seconds since 1970 as the datasets hold a time: 2019-07-04 18:30:05.0 #}
{% macro to_timestamp_text(seconds) -%}
    concat(cast(timestamp_seconds({{ seconds }}) as string), '.0')
{%- endmacro %}


{% macro from_timestamp_text(column) -%}
    unix_seconds(cast({{ column }} as timestamp))
{%- endmacro %}
