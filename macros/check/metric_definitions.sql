{#
    What the growth check counts in each dataset: `rows` where a condition holds, `distinct` values, and `sums`.
    A dataset's first metric is its row count, by which its wikis are ranked.
#}
{% macro metric_definitions() %}
    {% do return({
        'mediawiki_user_history': {
            'keys': ['wiki_db', "'userHistory'", 'caused_by_event_type'],
            'rows': {
                'count_user_event': 'true',
                'count_user_group_bot': "array_contains(user_groups_historical, 'bot')",
                'count_user_anonymous': 'is_anonymous',
                'count_user_temporary': 'is_temporary',
                'count_user_permanent': 'is_permanent',
                'count_user_self_created': 'created_by_self',
            },
            'distinct': {'distinct_user_id': 'user_id', 'distinct_user_text': 'user_text'},
        },
        'mediawiki_page_history': {
            'keys': ['wiki_db', "'pageHistory'", 'caused_by_event_type'],
            'rows': {'count_page_event': 'true', 'count_page_redirect': 'page_is_redirect'},
            'distinct': {
                'distinct_page_id': 'page_id',
                'distinct_page_artificial_id': 'page_artificial_id',
                'distinct_page_title': 'coalesce(page_title_historical, page_title)',
                'distinct_page_namespace': 'coalesce(page_namespace_historical, page_namespace)',
            },
            'derived': {'distinct_all_page_id': 'distinct_page_id + distinct_page_artificial_id'},
        },
        'mediawiki_history': {
            'keys': ['wiki_db', 'event_entity', 'event_type'],
            'rows': {
                'count_denorm_event': 'true',
                'count_user_group_bot': "array_contains(event_user_groups_historical, 'bot')",
                'count_user_anonymous': 'event_user_is_anonymous',
                'count_user_temporary': 'event_user_is_temporary',
                'count_user_permanent': 'event_user_is_permanent',
                'count_user_self_created': 'event_user_is_created_by_self',
                'count_page_redirect': 'page_is_redirect',
                'count_revision_deleted': 'revision_is_deleted_by_page_deletion',
                'count_revision_reverted': 'revision_is_identity_reverted',
                'count_revision_revert': 'revision_is_identity_revert',
            },
            'distinct': {
                'distinct_user_id': 'event_user_id',
                'distinct_user_text': 'event_user_text_historical',
                'distinct_page_id': 'page_id',
                'distinct_page_title': 'page_title_historical',
                'distinct_page_namespace': 'page_namespace_historical',
            },
        },
        'mediawiki_redirect_history': {
            'keys': ['wiki_db', "'redirectHistory'", "'redirect'"],
            'rows': {'count_redirect_event': 'true'},
            'distinct': {'distinct_page_id': 'page_id'},
        },
        'mediawiki_protection_history': {
            'keys': ['wiki_db', "'protectionHistory'", 'action'],
            'rows': {'count_protection_event': 'true'},
            'distinct': {'distinct_page_id': 'page_id'},
        },
        'mediawiki_history_reduced': {
            'keys': ['project', 'event_entity', 'event_type'],
            'rows': {
                'count_reduced_event': 'true',
                'count_user_anonymous': "user_type = 'anonymous'",
                'count_user_group_bot': "user_type = 'group_bot'",
                'count_user_name_bot': "user_type = 'name_bot'",
                'count_user_user': "user_type = 'user'",
                'count_user_self_created': "array_contains(other_tags, 'self_created')",
                'count_page_content': "page_type = 'content'",
                'count_page_non_content': "page_type = 'non_content'",
                'count_page_redirect': "array_contains(other_tags, 'redirect')",
                'count_revision_deleted': "array_contains(other_tags, 'deleted')",
                'count_revision_reverted': "array_contains(other_tags, 'reverted')",
                'count_revision_revert': "array_contains(other_tags, 'revert')",
            },
            'distinct': {
                'distinct_user_text': 'user_text',
                'distinct_page_title': 'page_title',
                'distinct_page_namespace': 'page_namespace',
            },
            'sums': {
                'count_revisions': 'revisions',
                'sum_text_bytes_diff': 'text_bytes_diff',
                'sum_text_bytes_diff_abs': 'text_bytes_diff_abs',
            },
        },
    }) %}
{% endmacro %}
