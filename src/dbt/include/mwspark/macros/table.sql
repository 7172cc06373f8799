{# Each build writes to a new folder and leaves the old one alone, because a published snapshot may own it. #}
{% materialization table, adapter='mwspark', supported_languages=['sql', 'python'] %}
    {% set relation = this.incorporate(type='table') %}
    {{ run_hooks(pre_hooks) }}
    {% set location = adapter.begin_table(relation) %}
    {% do drop_existing(relation) %}

    {% call statement('main', language=model.language) -%}
{%- if model.language == 'python' -%}
{{ compiled_code }}

model(dbtObj(read_table), spark).write.option("path", {{ tojson(location) }}).saveAsTable("{{ relation }}")
{%- else -%}
create table {{ relation }} using parquet location {{ text_literal(location) }} as
{{ compiled_code }}
{%- endif -%}
    {%- endcall %}

    {% do adapter.finish_table(relation, location) %}
    {{ run_hooks(post_hooks) }}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
