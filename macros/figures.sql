{# The explorer's figures, in DuckDB's SQL: one row per wiki, figure, part and start of a period. #}
{% macro figure_rows(period, split, condition='true') -%}
    {%- set part = {'all': "'all'", 'activity': 'null'}.get(split, split) -%}
    {%- set start = "date_trunc('" ~ period ~ "', day)::date" -%}
    select wiki_db, '{{ period }}' as period, '{{ split }}' as split, figure, part, start, value::bigint as value
    from (
        select
            wiki_db, start, {{ activity_band('of_editors.edits') if split == 'activity' else 'part' }} as part,
            sum(edits) as edits, sum(net_bytes) as net_bytes, sum(reverts) as reverts, count(*)::hugeint as editors,
            count_if(who = 'people' and edits >= {{ edits_to_be_active() }})::hugeint as active_editors
        from (
            select
                wiki_db, {{ start }} as start, {{ part }} as part, who, editor,
                sum(edits) as edits, sum(net_bytes) as net_bytes, sum(reverts) as reverts
            from editor_days
            where {{ condition }}
            group by all
        ) as of_editors
        group by 1, 2, 3
    ) unpivot (value for figure in (edits, net_bytes, reverts, editors, active_editors))
    union all
    select wiki_db, '{{ period }}', '{{ split }}', figure, coalesce({{ part }}, 'all'), {{ start }}, count(*)
    from counted_events
    where {{ condition }}
    group by all
{%- endmacro %}


{# What each person did on some days. #}
{% macro person_totals(condition) -%}
    select
        wiki_db, user_key, sum(edits)::bigint as edits, sum(reverted_edits)::bigint as reverted_edits,
        sum(deleted_edits)::bigint as deleted_edits, sum(administrative_actions)::bigint as administrative_actions,
        min(first_activity) as first_activity, max(last_activity) as last_activity
    from person_days
    where {{ condition }}
    group by all
{%- endmacro %}
