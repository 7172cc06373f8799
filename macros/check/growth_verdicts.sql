{# Compares the metrics of some datasets with the reference's: one row per group and metric of the top wikis. #}
{% macro growth_verdicts(metrics, datasets) -%}
    with sides as (
        select *, true as is_new from {{ metrics }}
        union all
        select *, false from {{ source('check', 'reference_metrics') }}
        where dataset in ('{{ datasets | join("', '") }}')
    ),

    -- A group or a metric that one side lacks counts as 0 there.
    paired as (
        select
            dataset, wiki_db, event_entity, event_type, metric,
            sum(if(is_new, 0, value)) as previous_value,
            sum(if(is_new, value, 0)) as new_value
        from sides
        group by all
    ),

    sized as (
        select
            paired.*,
            build.wikis < {{ var('top_wikis') }} as is_small,
            sum(new_value) over (partition by wiki_db) > 0 as is_loaded,
            sum(if(metric like 'count%event', new_value, 0)) over (partition by dataset, wiki_db) as new_rows,
            sum(if(metric like 'count%event', previous_value, 0)) over (partition by dataset, wiki_db) as previous_rows
        from paired
        cross join {{ source('check', 'build') }} as build
        where build.reference_snapshot is not null
    ),

    measured as (
        select
            *,
            dense_rank() over (partition by dataset order by new_rows desc, wiki_db) as wiki_rank,
            (new_value - previous_value) / if(previous_value = 0, 1, previous_value) as growth,
            -- Today's redirect status is copied onto the past, so that count may fall.
            cast(if(metric = 'count_page_redirect', -({{ var('max_growth') }}), {{ var('min_growth') }}) as double) as lower_bound,
            cast({{ var('max_growth') }} as double) as upper_bound,
            if(is_small, {{ var('small_slack') }} * if(metric like 'sum_text_bytes%', 1000, 1), 0) as slack
        from sized
    ),

    judged as (
        select
            *,
            growth not between lower_bound and upper_bound and abs(new_value - previous_value) > slack as is_error,
            bool_or(growth not between lower_bound and upper_bound and abs(new_value - previous_value) > slack)
                over (partition by dataset, wiki_db, event_entity, event_type) as is_group_in_error
        from measured
        -- Among few wikis, one that was just added has no reference, like a first snapshot.
        -- Nor has one whose earlier source, or earlier release, gave no spans.
        where wiki_rank <= {{ var('top_wikis') }} and if(
            dataset in ('mediawiki_redirect_history', 'mediawiki_protection_history'),
            previous_rows > 0 and is_loaded,
            new_rows > 0 and (previous_rows > 0 or not is_small)
        )
    )

    select
        dataset, 'growth' as check_name, wiki_db, event_entity, event_type, metric, previous_value, new_value, growth,
        lower_bound, upper_bound, is_error,
        -- Each group has one row count, so those rows count the groups.
        is_error and count_if(metric like 'count%event' and is_group_in_error) over (partition by dataset)
            / nullif(count_if(metric like 'count%event') over (partition by dataset), 0)
            > cast({{ var('max_errors') }} as double) as refuses,
        cast(null as string) as baseline
    from judged
{%- endmacro %}


{# The verdicts of a guard, whose rows say how many of `previous_value` are wrong, and whether that is too many. #}
{% macro guard_verdicts(guard, baseline='null') -%}
    select
        dataset, check_name, wiki_db, null as event_entity, null as event_type, metric, previous_value, new_value,
        null as growth, null as lower_bound, null as upper_bound, is_error, is_error as refuses,
        {{ baseline }} as baseline
    from {{ guard }}
{%- endmacro %}


{# A fault stays accepted for as long as it is just the one that this snapshot was published in spite of. #}
{% macro with_build(verdicts) -%}
    select
        build.snapshot,
        coalesce(verdicts.baseline, build.reference_snapshot) as reference_snapshot,
        verdicts.* except (baseline),
        if(verdicts.refuses, coalesce(build.accepted_reason, accepted.accepted_reason), null) as accepted_reason
    from {{ verdicts }} as verdicts
    cross join {{ source('check', 'build') }} as build
    left join {{ source('check', 'accepted_faults') }} as accepted
        on coalesce(verdicts.baseline, build.reference_snapshot) is not distinct from accepted.reference_snapshot
        {%- for name in ['dataset', 'wiki_db', 'event_entity', 'event_type', 'metric', 'previous_value', 'new_value'] %}
        and verdicts.{{ name }} is not distinct from accepted.{{ name }}
        {%- endfor %}
{%- endmacro %}
