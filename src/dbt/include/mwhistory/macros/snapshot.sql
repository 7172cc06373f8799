{# dbt finds what has changed. It would then update rows in place, so here the table is written anew instead. #}
{% macro home_snapshot() %}
    {% set exists, stored = get_or_create_relation(this.database, this.schema, this.identifier, 'table') %}
    {% do home_begin() %}
    {% set strategy = strategy_dispatch(config.get('strategy'))(model, 'snapshotted_data', 'source_data', model.config, exists) %}
    {% set traits = dict(home_traits(), is_incremental=true) %}
    {% call noop_statement('main', 'OK') %}{{ compiled_code }}{% endcall %}
    {% if not exists %}
        {% do adapter.write_table(this, build_snapshot_table(strategy, compiled_code), traits, []) %}
        {% do return(home_end('table')) %}
    {% endif %}

    {% set names = config.get('snapshot_table_column_names') or get_snapshot_table_column_names() %}
    {% set changes = this.incorporate(type='table', path={'identifier': this.identifier ~ '__dbt_tmp'}) %}
    {% do adapter.write_table(changes, snapshot_staging_table(strategy, compiled_code, stored), {}, []) %}
    {% set before = adapter.get_columns_in_relation(stored) | map(attribute='name') | list %}
    {% set now = [] %}
    {% for each in adapter.get_columns_in_relation(changes) if not modules.re.match('dbt_(change_type|unique_key)', each.name) %}
        {% do now.append(each.name) %}
    {% endfor %}
    {% set columns = before + now | reject('in', before) | list %}
    {% set is_current = 'kept.' ~ names.dbt_valid_to ~ ' is not distinct from ' ~ (config.get('dbt_valid_to_current') or 'null') %}
    {% set sql %}
        select {{ _home_select(columns, before) }} from (
            select
                kept.* except ({{ names.dbt_valid_to }}),
                coalesce(ended.{{ names.dbt_valid_to }}, kept.{{ names.dbt_valid_to }}) as {{ names.dbt_valid_to }}
            from {{ stored }} as kept
            left join {{ changes }} as ended
                on kept.{{ names.dbt_scd_id }} = ended.{{ names.dbt_scd_id }} and {{ is_current }}
                and ended.dbt_change_type in ('update', 'delete')
        )
        union all
        select {{ _home_select(columns, now) }} from {{ changes }} where dbt_change_type = 'insert'
    {% endset %}
    {% do adapter.write_table(this, sql, traits, []) %}
    {% do adapter.drop_relation(changes) %}
    {% do return(home_end('table')) %}
{% endmacro %}


{% materialization snapshot, adapter='mwspark' %}
    {{ return(home_snapshot()) }}
{% endmaterialization %}


{% materialization snapshot, adapter='mwduck' %}
    {{ return(home_snapshot()) }}
{% endmaterialization %}
