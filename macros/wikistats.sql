{# The reduced dataset's event rows, once for their day and once for their month. #}
{% macro by_day_and_month(condition) -%}
    select
        *,
        cast(if(period = 'day', left(event_timestamp, 10), left(event_timestamp, 7) || '-01') as date) as period_start
    from (select *, {{ explode(list_of("'day', 'month'")) }} as period from {{ ref('mediawiki_history_reduced') }})
    where {{ condition }}
{%- endmacro %}


{# The digests of editors or of pages, counted by activity band. #}
{% macro digests_by_activity(entity, name) -%}
    select
        snapshot,
        project,
        if(event_type = 'daily_digest', 'day', 'month') as period,
        cast(left(event_timestamp, 10) as date) as period_start,
        user_type,
        page_type,
        {{ activity_band('revisions') }} as activity_band,
        count(*) as {{ name }}
    from {{ ref('mediawiki_history_reduced') }}
    where event_entity = '{{ entity }}' and event_type in ('daily_digest', 'monthly_digest')
    group by all
{%- endmacro %}


{# The 100 editors or pages that are highest by each measure. Ties go by name, so that ranks are repeatable. #}
{% macro top_hundred(subject, shown) -%}
    with totals as (
        select
            snapshot, project, period, period_start, {{ subject }}, {{ shown }} as shown,
            count(*) as edits, sum(text_bytes_diff) as net_bytes, sum(text_bytes_diff_abs) as absolute_bytes
        from ({{ by_day_and_month("event_entity = 'revision'") }})
        where {{ subject }} is not null
        group by all
    ),

    ranked as (
        select
            *,
            row_number() over (
                partition by snapshot, project, period, period_start, measure order by value desc, {{ subject }}, shown
            ) as rank
        from totals
        unpivot include nulls (value for measure in (edits, net_bytes, absolute_bytes))
    )

    select snapshot, project, period, period_start, measure, rank, shown as {{ subject }}, value from ranked
    where rank <= 100
{%- endmacro %}
