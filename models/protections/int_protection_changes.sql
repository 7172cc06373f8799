-- One row per entry and subject, which is a page or a missing title, with all that the entry leaves restricted there.
-- A moved protection changes nothing on the moved page. The redirect gets a copy of the entry that is in force on it.
{{ config(materialized='table') }}

with placed as (
    select
        entries.* except (namespace, title),
        page_key, life, gone_at,
        if(is_redirect, start_at, logged_at) as start_at,
        coalesce(subjects.namespace, entries.namespace) as namespace,
        coalesce(subjects.title, entries.title) as title,
        kind <> 'move-protection' or is_redirect as is_change,
        coalesce({{ any_item('restrictions', "item.action = 'create'") }}, false)
        or kind = 'unprotect' and (page_key is null or gone_at = logged_at) as is_of_title
    from {{ ref('int_protection_entries') }} as entries
    left join {{ ref('int_protection_subjects') }} as subjects
        on entries.wiki_db = subjects.wiki_db and entries.entry = subjects.entry
),

changes as (
    select
        * except (page_key, life, gone_at),
        if(is_of_title, vertex, page_key) as subject,
        if(is_of_title, 0, life) as life,
        if(is_of_title, null, gone_at) as gone_at
    from placed
),

sourced as (
    select
        *,
        {{ last_known('if(is_change, entry, null)') }} over (
            partition by coalesce(subject, vertex), life, wiki_db order by logged_at, entry rows unbounded preceding
        ) as in_force
    from changes
),

copies as (
    select
        *,
        max(if(is_change, null, in_force)) over (partition by entry, wiki_db) as copy_of
    from sourced
)

select * except (is_change, in_force) from copies
where is_change is not false
