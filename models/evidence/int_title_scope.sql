-- One row per title that the page walk must see, with its component. Most titles of a wiki need no walk.
select vertex, component, needs_all_revisions from {{ ref('int_titles') }}
where needs_walk
