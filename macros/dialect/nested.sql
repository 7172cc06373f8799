{% macro list_of(items='') -%}
    {{ mwhistory.dialect('array(', '[') }}{{ items }}{{ mwhistory.dialect(')', ']') }}
{%- endmacro %}


{# Takes the fields as a select list, where one that is not a column has a name: `a, b + 1 as c`. #}
{% macro struct_of(fields=none) -%}
    {%- set listed = fields or caller() -%}
    {{ mwhistory.dialect('struct(' ~ listed ~ ')', 'struct_pack(' ~ mwhistory.named_for_duckdb(listed) ~ ')') }}
{%- endmacro %}


{% macro named_for_duckdb(fields) -%}
    {%- for part in modules.re.findall('(?s)(.*?)(?:\\s+as (\\w+)\\s*(?:,|$)|$)', fields | trim) if part[0] -%}
        {%- set plain = modules.re.match('(?s)((?:\\s*\\w+\\s*,)*)(.*)', part[0]).groups() -%}
        {{ plain[0] }} {{ part[1] ~ ' := ' if part[1] }}{{ plain[1] }}{{ ',' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{# In a select list, one row for each item. A select may have only one. #}
{% macro explode(list) -%}
    {{ mwhistory.dialect('explode', 'unnest') }}({{ list }})
{%- endmacro %}


{% macro numbers_between(first, last) -%}
    {{ mwhistory.dialect('sequence', 'generate_series') }}({{ first }}, {{ last }})
{%- endmacro %}


{# An aggregate: the values that are not null, each once and in order. #}
{% macro sorted_set(value) -%}
    {{ mwhistory.dialect('sort_array(collect_set', 'list_sort(list_distinct(list') }}({{ value }}){{ mwhistory.dialect(')', '))') }}
{%- endmacro %}


{% macro list_length(list) -%}
    {{ mwhistory.dialect('size', 'len') }}({{ list }})
{%- endmacro %}


{# The least item that is no less than `floor`. #}
{% macro least_from(list, floor) -%}
    {{ mwhistory.dialect('array_min(filter', 'list_min(list_filter') }}({{ list }}, {{ mwhistory.lambda_of('item') }} item >= {{ floor }}))
{%- endmacro %}


{# Sorts structs, and folds one field of theirs by an expression of `so_far` and `item`. #}
{% macro fold_sorted(structs, field, step) -%}
    {%- set items = dialect(
        'sort_array(' ~ structs ~ ').' ~ field, 'list_transform(list_sort(' ~ structs ~ '), lambda s: s.' ~ field ~ ')'
    ) -%}
    {{ dialect(
        'aggregate(slice({0}, 2, size({0})), {0}[0], '.format(items), 'list_reduce(' ~ items ~ ', '
    ) }}{{ mwhistory.lambda_of('so_far, item') }} {{ step }})
{%- endmacro %}


{% macro lambda_of(names) -%}
    {{ mwhistory.dialect(('({}) ->' if ',' in names else '{} ->').format(names), 'lambda ' ~ names ~ ':') }}
{%- endmacro %}


{# Whether a condition on `item` holds for any of a list. #}
{% macro any_item(list, condition) -%}
    {{ mwhistory.dialect('size(filter', 'len(list_filter') }}({{ list }}, {{ mwhistory.lambda_of('item') }} {{ condition }})) > 0
{%- endmacro %}

{% macro last_item(list) -%}
    {{ mwhistory.dialect('element_at({}, -1)', '({})[-1]').format(list) }}
{%- endmacro %}
