{#
    Models are written in the SQL that Spark and DuckDB share. What the two spell differently is in this folder, side by
    side. Two things look shared and are not: `concat` skips nulls in DuckDB, so use `||`, and its lists start at 1.
    These macros name each other with the package, so that another project can call them.
#}
{% macro dialect(spark, duckdb) -%}
    {{ adapter.dispatch('dialect', 'mwhistory')(spark, duckdb) }}
{%- endmacro %}

{% macro spark__dialect(spark, duckdb) %}{{ spark }}{% endmacro %}

{% macro duckdb__dialect(spark, duckdb) %}{{ duckdb }}{% endmacro %}
