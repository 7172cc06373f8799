-- One row per wiki, period, split, figure, part and start. What the wikistats_* models have too, they count alike.
with live as not materialized (
    select
        *,
        left({{ counted_at() }}, 10)::date as day,
        case {{ editor_type() }} when 'user' then 'people' when 'anonymous' then 'addresses' else 'bots' end as who,
        coalesce(page_namespace, page_namespace_historical)::varchar as namespace
    from mediawiki_history
    where {{ is_live_event() }} and {{ counted_at() }} is not null
),

editor_days as materialized (
    select
        wiki_db, day, who, namespace, hash({{ editor_name() }}, {{ editor_type() }}) as editor,
        count(*) as edits, sum(revision_text_bytes_diff)::bigint as net_bytes,
        count_if(revision_is_identity_revert)::bigint as reverts
    from live
    where event_entity = 'revision'
    group by all
),

other_days as materialized (
    select wiki_db, day, who, namespace, 'new_pages' as figure, count(*) as value from live
    where event_entity = 'page' and event_type = 'create' and page_is_redirect is not true
    group by all
    union all
    select wiki_db, day, null, null, 'new_accounts', count(*) from live
    where event_entity = 'user' and event_type = 'create' and user_is_created_by_self
    group by all
    union all
    select wiki_db, left(start_timestamp, 10)::date, null, null, caused_by_event_type || 's', count(*)
    from mediawiki_page_history
    where caused_by_event_type in ('move', 'delete') and start_timestamp is not null
    group by all
    union all
    select wiki_db, left(start_timestamp, 10)::date, null, null, 'blocks', count(*) from mediawiki_user_history
    where
        caused_by_event_type = 'alterblocks' and len(user_blocks_historical) > 0
        and inferred_from is distinct from 'unblock'
    group by all
)

{% for period in ['day', 'month', 'year'] %}{% for split, part in [('all', "'all'"), ('who', 'who'), ('namespace', 'namespace')] %}
{{ 'union all' if (period, split) != ('day', 'all') }}
select wiki_db, '{{ period }}' as period, '{{ split }}' as split, figure, part, start, value::bigint as value
from (
    select
        wiki_db, start, part, sum(edits) as edits, sum(net_bytes) as net_bytes, sum(reverts) as reverts,
        count(*)::hugeint as editors,
        count_if(who = 'people' and edits >= {{ edits_to_be_active() }})::hugeint as active_editors
    from (
        select
            wiki_db, date_trunc('{{ period }}', day)::date as start, {{ part }} as part, who, editor,
            sum(edits) as edits, sum(net_bytes) as net_bytes, sum(reverts) as reverts
        from editor_days
        group by all
    )
    group by all
) unpivot (value for figure in (edits, net_bytes, reverts, editors, active_editors))
union all
select
    wiki_db, '{{ period }}', '{{ split }}', replace(figure, 'deletes', 'deletions'), coalesce({{ part }}, 'all'),
    date_trunc('{{ period }}', day)::date, sum(value)::bigint
from other_days
group by all
{% endfor %}{% endfor %}
