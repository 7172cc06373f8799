{# Writes the rows that stay and the new ones to a new folder, so that a run which is killed loses none. #}
{% macro home_incremental() %}
    {% set key, partition_by = home_names('unique_key'), home_names('partition_by') %}
    {% set strategy = config.get('incremental_strategy') or ('merge' if key else 'append') %}
    {% set replaced_by = {'append': [], 'merge': key, 'delete+insert': key, 'insert_overwrite': partition_by} %}
    {% if strategy not in replaced_by %}
        {% do exceptions.raise_compiler_error('Write one of these as incremental_strategy: ' ~ replaced_by | join(', ')) %}
    {% endif %}
    {% for name in ['merge_update_columns', 'merge_exclude_columns', 'incremental_predicates'] if config.get(name) %}
        {% do exceptions.raise_compiler_error(
            name ~ ' is not supported: a new row replaces the whole row of its unique_key. Join to ' ~ this ~ ' instead.'
        ) %}
    {% endfor %}

    {% do home_begin() %}
    {% if not is_incremental() or strategy == 'insert_overwrite' and not partition_by %}
        {% do home_write(this, compiled_code, model.language) %}
        {% do return(home_end('table')) %}
    {% endif %}

    {% set fresh = this.incorporate(type='table', path={'identifier': this.identifier ~ '__dbt_tmp'}) %}
    {% do home_write(fresh, compiled_code, model.language) %}
    {% set before = adapter.get_columns_in_relation(this) | map(attribute='name') | list %}
    {% set now = adapter.get_columns_in_relation(fresh) | map(attribute='name') | list %}
    {% set columns = _home_columns_after(before, now) %}
    {% set sql %}
        select {{ _home_select(columns, before) }} from {{ this }} as kept
        {% if replaced_by[strategy] %}
            anti join {{ fresh }} as fresh on
            {% for name in replaced_by[strategy] %}
                kept.{{ name }} {{ 'is not distinct from' if strategy == 'insert_overwrite' else '=' }} fresh.{{ name }}
                {{ 'and' if not loop.last }}
            {% endfor %}
        {% endif %}
        union all
        select {{ _home_select(columns, now) }} from {{ fresh }}
    {% endset %}
    {% do home_keep_contract(sql) %}
    {% do adapter.write_table(this, sql, home_traits(), partition_by) %}
    {% do adapter.drop_relation(fresh) %}
    {% do return(home_end('table')) %}
{% endmacro %}


{% macro _home_columns_after(before, now) %}
    {% set rule = config.get('on_schema_change') or 'ignore' %}
    {% set added, removed = now | reject('in', before) | list, before | reject('in', now) | list %}
    {% if rule == 'fail' and (added or removed) or rule == 'ignore' and removed %}
        {% do exceptions.raise_database_error(
            'The columns of ' ~ this ~ ' have changed: ' ~ (added + removed) | join(', ')
            ~ ". Run it with --full-refresh, or write on_schema_change='sync_all_columns'."
        ) %}
    {% endif %}
    {% do return({'append_new_columns': before + added, 'sync_all_columns': now}.get(rule, before)) %}
{% endmacro %}


{% macro _home_select(columns, present) -%}
    {% for name in columns %}{{ 'null as ' if name not in present }}{{ adapter.quote(name) }}{{ ', ' if not loop.last }}{% endfor %}
{%- endmacro %}


{% materialization incremental, adapter='mwspark', supported_languages=['sql', 'python'] %}
    {{ return(home_incremental()) }}
{% endmaterialization %}


{% materialization incremental, adapter='mwduck', supported_languages=['sql', 'python'] %}
    {{ return(home_incremental()) }}
{% endmaterialization %}
