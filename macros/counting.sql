{# What Wikistats counts, over the columns of mediawiki_history. The reduced dataset and the overview share it. #}
{% macro is_live_event() -%}
    (revision_is_deleted_by_page_deletion is not true and not (event_entity = 'page' and page_is_deleted))
{%- endmacro %}


{# A page is new at its first edit. #}
{% macro counted_at() -%}
    if(event_entity = 'page' and event_type = 'create', coalesce(page_first_edit_timestamp, event_timestamp), event_timestamp)
{%- endmacro %}


{% macro editor_name() -%}
    coalesce(event_user_text, event_user_text_historical)
{%- endmacro %}


{% macro editor_type() -%}
    case
        when event_user_is_anonymous or event_user_is_temporary then 'anonymous'
        when array_contains(coalesce(event_user_is_bot_by, event_user_is_bot_by_historical), 'group') then 'group_bot'
        when array_contains(coalesce(event_user_is_bot_by, event_user_is_bot_by_historical), 'name') then 'name_bot'
        else 'user'
    end
{%- endmacro %}


{#
    Who acted, in the explorer and the analyses: `people`, `imported`, `bots`, `addresses` or `system`. Wikistats counts
    the accounts that MediaWiki and its common extensions edit under as people. They are told by their English names.
    An imported author has no account here, and a name that is no address. A hidden author's kind is null.
#}
{% macro editor_kind() -%}
    {%- set system = [
        'MediaWiki default', 'MediaWiki message delivery', 'MediaWiki spam cleanup', 'MediaWiki automatic change',
        'Maintenance script', 'Conversion script', 'Template namespace initialisation script', 'ScriptImporter',
        'Delete page script', 'Move page script', 'Command line script', 'Global rename script', 'Unknown user',
        'Redirect fixer', 'System messenger', 'Proxy blocker', 'Abuse filter', 'Edit filter', 'New user message',
        'Flow talk page manager', 'Babel AutoCreate', 'FuzzyBot',
    ] -%}
    {%- set address = "'(^|>)([0-9]+[.][0-9]+[.][0-9]+[.]([0-9]+|xxx)|[0-9A-Fa-f]*:[0-9A-Fa-f:.]*|~.*)$'" -%}
    {%- set without_origin -%}
        if(contains({{ editor_name() }}, '>'), {{ without_matches(editor_name(), "'^.*>'") }}, {{ editor_name() }})
    {%- endset -%}
    case
        when {{ editor_name() }} is null then null
        when {{ without_origin }} in ('{{ system | join("', '") }}') then 'system'
        when {{ is_named_a_bot(editor_name()) }} then 'bots'
        when event_user_is_anonymous and not {{ matches(editor_name(), address) }} then
            if({{ matches(editor_name(), "'(?i)bot([^a-z]|$)'") }}, 'bots', 'imported')
        else case {{ editor_type() }} when 'user' then 'people' when 'anonymous' then 'addresses' else 'bots' end
    end
{%- endmacro %}

{% macro is_a_person(kind) -%}
    {{ kind }} in ('people', 'imported')
{%- endmacro %}

{# The same for the performer of a log entry, from the accounts of today. #}
{% macro with_kind(entries) -%}
    select entries.*, {{ editor_kind() }} as kind
    from (
        select
            *, user_text as event_user_text, user_text as event_user_text_historical,
            user_id is null as event_user_is_anonymous
        from {{ entries }}
    ) as entries
    left join (
        select
            wiki_db, user_id, is_temporary as event_user_is_temporary, is_bot_by as event_user_is_bot_by,
            is_bot_by as event_user_is_bot_by_historical
        from {{ latest('mediawiki_user_history') }}
        where caused_by_event_type = 'create'
    ) as accounts on entries.wiki_db = accounts.wiki_db and entries.user_id = accounts.user_id
{%- endmacro %}

{# MediaWiki's tags tell of reverts that leave no equal hash, such as an undo after other edits. #}
{% macro revert_method() -%}
    case
        when array_contains(revision_tags, 'mw-rollback') then 'rollback'
        when array_contains(revision_tags, 'mw-undo') then 'undo'
        when array_contains(revision_tags, 'mw-manual-revert') then 'manual'
        when revision_is_identity_revert then 'identity'
    end
{%- endmacro %}

{% macro is_revert() -%}
    if({{ revert_method() }} is not null, true, if(has_hashes, revision_is_identity_revert, null))
{%- endmacro %}

{% macro is_reverted() -%}
    if(array_contains(revision_tags, 'mw-reverted'), true, if(has_hashes, revision_is_identity_reverted, null))
{%- endmacro %}

{# The revisions of the latest snapshot, each with what its wiki's source can tell. #}
{% macro latest_revisions() -%}
    (
        select * from {{ latest('mediawiki_history') }}
        inner join (
            select wiki_db, has_hashes, has_old_revisions, has_deleted_revisions, data_end_timestamp
            from {{ latest('mediawiki_history_coverage') }}
        ) using (wiki_db)
        where event_entity = 'revision'
    )
{%- endmacro %}


{# As Wikistats bands editors and pages. #}
{% macro activity_band(edits) -%}
    case
        when {{ edits }} < {{ edits_to_be_active() }} then '1-4'
        when {{ edits }} < 25 then '5-24'
        when {{ edits }} < 100 then '25-99'
        else '100+'
    end
{%- endmacro %}


{% macro edits_to_be_active() %}5{% endmacro %}


{# The values of the reduced dataset's columns. An editor's type and a page's share one list, to share a digest's column. #}
{% macro as_entity(text) -%}
    {{ one_of(text, ['page', 'revision', 'user']) }}
{%- endmacro %}


{% macro as_event_type(text) -%}
    {{ one_of(text, [
        'alterblocks', 'altergroups', 'create', 'create-page', 'daily_digest', 'delete', 'merge', 'monthly_digest', 'move',
        'rename', 'restore',
    ]) }}
{%- endmacro %}


{% macro as_level(text) -%}
    {{ one_of(text, ['all', 'anonymous', 'content', 'group_bot', 'name_bot', 'non_content', 'user']) }}
{%- endmacro %}
