{# Fast, and another number on each engine: for use within one table only. #}
{% macro hash_of(columns) -%}
    {{ mwhistory.dialect('xxhash64(' ~ columns ~ ')', 'cast(hash(' ~ columns ~ ') >> 1 as bigint)') }}
{%- endmacro %}


{# The same 60 bits on each engine. Null columns are skipped. #}
{% macro stable_hash(columns) -%}
    {%- set digits = "left(md5(concat_ws('|', " ~ columns ~ ")), 15)" -%}
    cast({{ mwhistory.dialect('conv(' ~ digits ~ ', 16, 10)', "'0x' || " ~ digits) }} as bigint)
{%- endmacro %}


{# A pattern must mean the same to Java and to RE2, and have no backslash. #}
{% macro matches(text, pattern) -%}
    {{ mwhistory.dialect('regexp_like', 'regexp_matches') }}({{ text }}, {{ pattern }})
{%- endmacro %}


{% macro without_matches(text, pattern) -%}
    regexp_replace({{ text }}, {{ pattern }}, ''{{ mwhistory.dialect('', ", 'g'") }})
{%- endmacro %}


{% macro quotient(number, divisor) -%}
    ({{ number }} {{ mwhistory.dialect('div', '//') }} {{ divisor }})
{%- endmacro %}


{% macro exclusive_or(one, other) -%}
    {{ mwhistory.dialect('({} ^ {})', 'xor({}, {})').format(one, other) }}
{%- endmacro %}


{% macro shift_right(number, bits) -%}
    {{ mwhistory.dialect('shiftright({}, {})', '({} >> {})').format(number, bits) }}
{%- endmacro %}


{# A bigint with only this bit, from 0 to 62. #}
{% macro one_bit(place) -%}
    {{ mwhistory.dialect('shiftleft(1L, int({}))', '(1::bigint << ({}))').format(place) }}
{%- endmacro %}


{# MediaWiki's 14 digits as a timestamp. Null if they are no time. #}
{% macro parse_digits(text) -%}
    {{ mwhistory.dialect("to_timestamp({}, 'yyyyMMddHHmmss')", "try_strptime({}, '%Y%m%d%H%M%S')").format(text) }}
{%- endmacro %}


{% macro format_digits(timestamp) -%}
    {{ mwhistory.dialect("date_format({}, 'yyyyMMddHHmmss')", "strftime({}, '%Y%m%d%H%M%S')").format(timestamp) }}
{%- endmacro %}


{% macro seconds_of(timestamp) -%}
    {{ mwhistory.dialect('unix_seconds({})', '(epoch_ms({}) // 1000)').format(timestamp) }}
{%- endmacro %}


{% macro timestamp_of(seconds) -%}
    {{ mwhistory.dialect('timestamp_seconds({})', 'epoch_ms(cast({} as bigint) * 1000)').format(seconds) }}
{%- endmacro %}


{# A text that is one of a few. DuckDB groups and writes it several times faster as an enum, and stores it as text. #}
{% macro one_of(text, choices) -%}
    {{ mwhistory.dialect(text, "cast({} as enum('{}'))".format(text, choices | join("', '"))) }}
{%- endmacro %}


{# Over a window: the last value that is not null. #}
{% macro last_known(value) -%}
    last_value({{ value }}{{ mwhistory.dialect(', true', ' ignore nulls') }})
{%- endmacro %}

{# Bytes as text. One that is no UTF-8 becomes the replacement character. #}
{% macro text_of(bytes) -%}
    {{ mwhistory.dialect('cast({} as string)', "decode({}, 'replace')").format(bytes) }}
{%- endmacro %}

{% macro bytes_in(text) -%}
    {{ mwhistory.dialect('octet_length', 'strlen') }}({{ text }})
{%- endmacro %}

{% macro text_literal(text) -%}
    '{{ mwhistory.dialect(text.replace('\\', '\\\\').replace("'", "\\'"), text.replace("'", "''")) }}'
{%- endmacro %}
