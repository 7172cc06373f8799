-- One row per wiki, period, split, figure, part and start, for the usual periods and splits.
{% for period in ['day', 'month', 'year'] %}{% for split in ['all', 'who', 'namespace'] %}
{{ 'union all' if (period, split) != ('day', 'all') }}
{{ figure_rows(period, split) }}
{% endfor %}{% endfor %}
