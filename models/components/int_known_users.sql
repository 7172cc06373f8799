-- One row per account. One that `user` lacks is known from `actor`, or else from the entry that tells of its creation.
{{ config(materialized='ephemeral') }}

with users as (
    select * from {{ source('mediawiki', 'user') }}
    inner join {{ ref('candidate_coverage') }} using (wiki_db)
),

creations as (
    select wiki_db, entity_id as user_id, title as user_name, log_id, logged_at from {{ ref('int_log_events') }}
    inner join {{ ref('candidate_coverage') }} using (wiki_db)
    where kind = 'create' and reason is null and not has_accounts
),

-- Where `user` has the name under another id, the two tables disagree, and `load` has warned of it.
actors as (
    select wiki_db, actor_user as user_id, actor_name as user_name from {{ source('mediawiki', 'actor') }}
    where actor_user > 0
),

sightings as (
    select wiki_db, user_id, user_name, null as log_id from actors
    anti join users using (wiki_db, user_name)
    union all
    select wiki_db, user_id, user_name, log_id from creations
),

known as (
    select wiki_db, user_id, user_name, user_registration, user_is_temp, not has_accounts as is_sighted from users
    union all
    select
        wiki_db,
        user_id,
        coalesce(max(if(log_id is null, user_name, null)), max_by(user_name, log_id)) as user_name,
        null as user_registration,
        null as user_is_temp,
        true as is_sighted
    from sightings
    anti join users using (wiki_db, user_id)
    group by wiki_db, user_id
),

first_creations as (
    select wiki_db, user_id, min(logged_at) as created_at from creations
    group by wiki_db, user_id
)

select * from known
left join first_creations using (wiki_db, user_id)
