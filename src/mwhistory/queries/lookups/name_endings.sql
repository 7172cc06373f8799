-- One row per title or name and word in it, with the rest from that word on, as a search spells it.
with spelt as (
    select distinct
        wiki_db, text, namespace,
        string_split(trim(regexp_replace(strip_accents(lower(text)), '[_/:()\s-]+', ' ', 'g')), ' ') as words
    from known_names
),

split as (
    select *, unnest(range(1, least(len(words), 8) + 1)) as place from spelt
)

select wiki_db, array_to_string(words[place:], ' ') as ending, place, namespace, text from split
