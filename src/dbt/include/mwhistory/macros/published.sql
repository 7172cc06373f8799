{#
    A table with one partition for each published snapshot, over the very files that were audited: no row is copied.
    Where nothing may be published, it is a view of the model's query.
#}
{% macro home_published() %}
    {% set snapshots = adapter.define_published(this, model.name, home_traits()) %}
    {% if not snapshots %}
        {% set sql %}
            select *, '{{ adapter.snapshot() }}' as snapshot from (
            {{ compiled_code }}
            ) {{ 'where false' if adapter.publishes() }}
        {% endset %}
        {% do adapter.define_view(this, sql, home_traits()) %}
    {% endif %}
    {% do store_raw_result('main', message=snapshots ~ ' published', code='OK', rows_affected=0) %}
    {% do return({'relations': [this.incorporate(type='table' if snapshots else 'view')]}) %}
{% endmacro %}


{% materialization published, adapter='mwspark' %}
    {{ return(home_published()) }}
{% endmaterialization %}


{% materialization published, adapter='mwduck' %}
    {{ return(home_published()) }}
{% endmaterialization %}
