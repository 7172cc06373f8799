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
    Who acted, in the explorer and the analyses: `people`, `bots`, `addresses` or `system`. Wikistats counts the accounts
    that MediaWiki and its common extensions edit under as people. They are told by their English names.
#}
{% macro editor_kind() -%}
    {%- set system = [
        'MediaWiki default', 'MediaWiki message delivery', 'MediaWiki spam cleanup', 'MediaWiki automatic change',
        'Maintenance script', 'Conversion script', 'Template namespace initialisation script', 'ScriptImporter',
        'Delete page script', 'Move page script', 'Command line script', 'Global rename script', 'Unknown user',
        'Redirect fixer', 'System messenger', 'Proxy blocker', 'Abuse filter', 'Edit filter', 'New user message',
        'Flow talk page manager', 'Babel AutoCreate', 'FuzzyBot',
    ] -%}
    case
        when {{ without_matches(editor_name(), "'^.*>'") }} in ('{{ system | join("', '") }}') then 'system'
        else case {{ editor_type() }} when 'user' then 'people' when 'anonymous' then 'addresses' else 'bots' end
    end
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
