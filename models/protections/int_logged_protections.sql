-- One row per entry and action that it restricts, with what comes next for its subject.
{{ config(materialized='ephemeral') }}
{% set changes = ref('int_protection_changes') %}
{# Moving a redirect copies its copy. Today's table tells of a longer chain. #}
{% set depths = range(1, 4) %}

with arrivals as (
    select wiki_db, entry, min(states.start_at) as arrived_at from {{ changes }}
    inner join {{ ref('int_protected_states') }} as states using (wiki_db, namespace, title)
    where is_of_title and states.start_at >= logged_at and coalesce(states.end_at > logged_at, true)
    group by all
),

followed as (
    select
        * except (gone_at),
        coalesce(gone_at, arrived_at) as gone_at,
        lead({{ struct_of('start_at, kind, log_id') }}) over (
            partition by subject, life, wiki_db order by start_at, entry
        ) as following
    from {{ changes }}
    left join arrivals using (wiki_db, entry)
    where subject is not null
),

restricted as (
    select
        step_0.* except (restrictions),
        {{ explode('coalesce(step_0.restrictions, step_' ~ depths | join('.restrictions, step_') ~ '.restrictions)') }}
            as restriction
    from followed as step_0
    {% for depth in depths %}
        left join {{ changes }} as step_{{ depth }}
            on
                step_{{ depth - 1 }}.wiki_db = step_{{ depth }}.wiki_db
                and step_{{ depth - 1 }}.copy_of = step_{{ depth }}.entry
    {% endfor %}
)

select
    wiki_db, subject, is_of_title, namespace, title, kind, log_id, user_id, user_text, comment, start_at, gone_at,
    following, restriction.action, restriction.level, restriction.is_cascading, restriction.until,
    restriction.is_end_unknown
from restricted
where kind <> 'move-protection' or coalesce(restriction.until > start_at, true)
