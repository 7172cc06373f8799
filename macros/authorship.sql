{#
    Adds user_id, user_text and comment to revisions or log entries, masked by their hidden_bits.
    While a wiki migrates, a row has both the old columns (own_*) and ids, and an id of 0 is not filled in yet.
    `comment_ids` is a query for the comments that the rows name, so that no others are held in memory.
#}
{% macro with_authorship(rows, comment_ids) -%}
    select
        authored.* except (actor_id, own_user_id, own_user_text, comment_id, own_comment),
        case
            when {{ is_hidden('hidden_bits', 'user') }} then null
            else nullif(greatest(if(authored.actor_id > 0, actors.actor_user, authored.own_user_id), 0), 0)
        end as user_id,
        case
            when {{ is_hidden('hidden_bits', 'user') }} then null
            when authored.actor_id > 0 then actors.actor_name
            else nullif(authored.own_user_text, '')
        end as user_text,
        case
            when {{ is_hidden('hidden_bits', 'comment') }} then null
            else if(authored.comment_id > 0, comments.comment_text, authored.own_comment)
        end as comment
    from {{ rows }} as authored
    left join {{ source('mediawiki', 'actor') }} as actors
        on authored.wiki_db = actors.wiki_db and authored.actor_id = actors.actor_id
    left join (
        select * from {{ source('mediawiki', 'comment') }} where {{ named_by_the_slice('comment_id', comment_ids) }}
    ) as comments
        on authored.wiki_db = comments.wiki_db and authored.comment_id = comments.comment_id
{%- endmacro %}
