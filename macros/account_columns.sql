{# A row of the user history as the user_* columns of mediawiki_history, in their order. #}
{% macro account_columns() -%}
    {% call struct_of() %}
        user_id, user_central_id, user_text_historical, user_text, user_blocks_historical, user_blocks,
        user_groups_historical, user_groups, is_bot_by_historical as user_is_bot_by_historical,
        is_bot_by as user_is_bot_by, created_by_self as user_is_created_by_self,
        created_by_system as user_is_created_by_system, created_by_peer as user_is_created_by_peer,
        is_anonymous as user_is_anonymous, is_temporary as user_is_temporary, is_permanent as user_is_permanent,
        user_registration_timestamp, user_creation_timestamp, user_first_edit_timestamp
    {% endcall %}
{%- endmacro %}
