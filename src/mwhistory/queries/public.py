"""What `--public` shows: for each part of a publication, its public rows, and when each column has its value.

A part or a column that is not listed here is not public. `stored_X` is the part X as it was published.
docs/exploring.md has the policy in words.
"""

from typing import NamedTuple

from mwhistory.home.publications import Publication
from mwhistory.system.errors import Failure


class Listing(NamedTuple):
    # A query with the stored columns, and with those that the conditions name.
    rows: str
    # From a condition to the columns that have their value where it holds, and are null elsewhere.
    shown: dict[str, str]
    # Columns whose public value is another than the stored one.
    replaced: dict[str, str] = {}  # noqa: RUF012


ALWAYS, NEVER = "true", "false"
# Of what the explorer adds to the datasets. Not among them: "refused snapshots", "deleted edits by author", and "top
# pages of a person", which XTools shows only for those who have opted in.
EXTRAS: set[str] = set()
# A snapshot of an earlier release does not tell which past titles and names a visitor can read, so none is shown.
NO_NAMES = "select '' as wiki_db, 0 as namespace, '' as title, false as is_beyond_doubt where false"
WITHOUT_NAMES = (
    "This snapshot is of an earlier release, which did not record what visitors can see. So all deleted pages, and all "
    "former titles and names, are left out. Build it again to show those that are public."
)
# The models that make the reduced dataset. They run again on the public rows, as a digest would add up withheld sizes.
REDUCING = ["candidate_reduced", "int_digested_edits", "int_digests"]
TEXT_IS_HIDDEN = "list_contains(revision_deleted_parts, 'text')"
IS_DELETED = "page_is_deleted or revision_is_deleted_by_page_deletion is true"
REVISIONS = "stored_mediawiki_history where event_entity = 'revision'"

# Small tables of what is withheld, which the listings join.
EVIDENCE = {
    "revisions_without_size": f"""
        select distinct wiki_db, revision_id as revision_parent_id, true as is_parent_withheld
        from {REVISIONS} and (revision_is_deleted_by_page_deletion or {TEXT_IS_HIDDEN})
    """,
    # Whether a live revision there is a revert may depend on a deleted text.
    "partly_deleted_pages": f"""
        select distinct wiki_db, page_id, true as is_partly_deleted
        from {REVISIONS} and revision_is_deleted_by_page_deletion and not page_is_deleted
    """,
    # The time of a deleted edit is public, so no other column may tie that time to its author.
    "deleted_edit_times": f"""
        select distinct wiki_db, event_user_id as editor, event_timestamp::timestamp as deleted_edit_at
        from {REVISIONS} and revision_is_deleted_by_page_deletion and event_user_id is not null
    """,
    "accounts_that_began_deleted": f"""
        select
            wiki_db, event_user_id as account, min(event_timestamp) as first_edit,
            min(event_timestamp) filter (not revision_is_deleted_by_page_deletion) as first_live_edit,
            nullif(first_edit, any_value(event_user_registration_timestamp)) as telling_time
        from {REVISIONS} and event_user_id is not null
        group by wiki_db, account having first_edit is distinct from first_live_edit
    """,
    "withheld_names": """
        select distinct users.wiki_db, user_id as account, user_text_historical as name
        from stored_mediawiki_user_history as users
        anti join stored_public_names as names
            on users.wiki_db = names.wiki_db and namespace = 2 and title = replace(user_text_historical, ' ', '_')
            and is_beyond_doubt
        where user_text_historical <> user_text
    """,
    # A creation entry repeats a revision, and most inferred states have their author from one.
    "withheld_causes": f"""
        select
            states.wiki_db, coalesce(states.page_id::varchar, states.page_artificial_id) as page,
            start_timestamp as since, caused_by_event_type as event,
            not coalesce(bool_or(
                event_user_id = caused_by_user_id or event_user_text = caused_by_user_text and event_user_id is null
            ), false) as is_author_withheld,
            count(event_comment) = 0 as is_summary_withheld
        from stored_mediawiki_page_history as states
        left join (from {REVISIONS} and not revision_is_deleted_by_page_deletion) as revisions
            on states.wiki_db = revisions.wiki_db and states.page_id = revisions.page_id
            and event_timestamp::timestamp between start_timestamp::timestamp - interval 10 seconds
                and start_timestamp::timestamp + interval 10 seconds
            and (caused_by_event_type <> 'create-page' or coalesce(revision_parent_id, 0) = 0)
        where caused_by_event_type = 'create-page' or inferred_from not in ('import', 'move-over-redirect')
        group by all having is_author_withheld or is_summary_withheld
    """,
}


def _with_titles(rows: str, is_deleted: str = "page_is_deleted") -> str:
    """Adds `shows_page` and `shows_title`. What is deleted needs a title that is beyond doubt."""
    return f"""
        select
            rows.*,
            not page_is_deleted or today.is_beyond_doubt as shows_page,
            shows_page and (
                not page_is_deleted and page_namespace_historical = page_namespace
                and page_title_historical = page_title
                or earlier.is_beyond_doubt or earlier.title is not null and not ({is_deleted})
            ) as shows_title
        from ({rows}) as rows
        left join stored_public_names as today
            on rows.wiki_db = today.wiki_db and page_namespace = today.namespace and page_title = today.title
        left join stored_public_names as earlier
            on rows.wiki_db = earlier.wiki_db and page_namespace_historical = earlier.namespace
            and page_title_historical = earlier.title
    """


def _join_causes(time: str, kind: str) -> str:
    return f"""
        left join withheld_causes as causes
            on rows.wiki_db = causes.wiki_db and coalesce(page_id::varchar, page_artificial_id) = causes.page
            and {time} is not distinct from causes.since and {kind} = causes.event
    """


def _join_account(alias: str, user_id: str, name: str) -> str:
    return f"""
        left join accounts_that_began_deleted as {alias}
            on rows.wiki_db = {alias}.wiki_db and {user_id} = {alias}.account
        left join withheld_names as {alias}_name
            on rows.wiki_db = {alias}_name.wiki_db and {user_id} = {alias}_name.account and {name} = {alias}_name.name
    """


def _first_edit(column: str, alias: str) -> str:
    return f"if({column} = {alias}_first_edit, {alias}_first_live_edit, {column})"


def _of_account(alias: str) -> str:
    return f"""
        {alias}.first_edit as {alias}_first_edit, {alias}.first_live_edit as {alias}_first_live_edit,
        {alias}.telling_time as {alias}_telling_time, {alias}_name.name is null as shows_{alias}_name
    """


HISTORY = Listing(
    f"""
    select
        rows.*, {_of_account("performer")}, {_of_account("subject")},
        revision_is_deleted_by_page_deletion is not true as is_live,
        is_live and (event_entity <> 'page' or is_author_withheld is not true) as shows_performer,
        is_live and {TEXT_IS_HIDDEN} is not true as shows_size,
        case event_entity
            when 'page' then shows_title and is_summary_withheld is not true
            when 'user' then event_type <> 'rename' or renamed.account is null
            else is_live
        end as shows_comment,
        is_parent_withheld, is_partly_deleted, deleted_edit_at
    from ({_with_titles("from stored_mediawiki_history", IS_DELETED)}) as rows
    {_join_causes("event_timestamp", "event_type")}
    {_join_account("performer", "event_user_id", "event_user_text_historical")}
    {_join_account("subject", "user_id", "user_text_historical")}
    left join (select distinct wiki_db, account from withheld_names) as renamed
        on rows.wiki_db = renamed.wiki_db and user_id = renamed.account
    left join revisions_without_size as parents
        on rows.wiki_db = parents.wiki_db and rows.revision_parent_id = parents.revision_parent_id
    left join (select wiki_db, page_id as page, is_partly_deleted from partly_deleted_pages) as partly
        on rows.wiki_db = partly.wiki_db and page_id = partly.page
    left join deleted_edit_times as previous
        on rows.wiki_db = previous.wiki_db and event_user_id = editor
        and event_timestamp::timestamp - to_seconds(event_user_seconds_since_previous_revision) = deleted_edit_at
    -- A visitor cannot tell that a suppressed page ever was.
    where event_entity = 'user' or page_title is not null and (event_entity = 'revision' or shows_page)
    """,
    {
        ALWAYS: """
            wiki_db event_log_id event_entity event_type revision_id revision_is_deleted_by_page_deletion user_id
            user_central_id user_text user_blocks_historical user_blocks user_groups_historical user_groups
            user_is_bot_by user_is_created_by_self user_is_created_by_system user_is_created_by_peer user_is_anonymous
            user_is_temporary user_is_permanent user_registration_timestamp user_first_edit_timestamp
        """,
        "event_log_id is not null or event_timestamp is distinct from subject_telling_time": "event_timestamp",
        "user_creation_timestamp is distinct from subject_telling_time": "user_creation_timestamp",
        "shows_subject_name": "user_text_historical user_is_bot_by_historical",
        "shows_comment": "event_comment",
        "shows_performer": """
            event_user_id event_user_central_id event_user_text event_user_blocks_historical event_user_blocks
            event_user_groups_historical event_user_groups event_user_is_bot_by event_user_is_created_by_self
            event_user_is_created_by_system event_user_is_created_by_peer event_user_is_anonymous
            event_user_is_temporary event_user_is_permanent event_user_is_cross_wiki event_user_registration_timestamp
            event_user_first_edit_timestamp event_user_revision_count
        """,
        "shows_performer and shows_performer_name": "event_user_text_historical event_user_is_bot_by_historical",
        "shows_performer and event_user_creation_timestamp is distinct from performer_telling_time": (
            "event_user_creation_timestamp"
        ),
        "shows_performer and deleted_edit_at is null": "event_user_seconds_since_previous_revision",
        "shows_page": """
            page_id page_artificial_id page_title page_namespace page_namespace_is_content page_is_redirect
            page_is_deleted page_creation_timestamp page_first_edit_timestamp page_revision_count
            page_seconds_since_previous_revision revision_deleted_by_page_deletion_timestamp
            revision_is_from_before_page_creation
        """,
        "shows_title": "page_title_historical page_namespace_historical page_namespace_is_content_historical",
        "is_live": """
            revision_parent_id revision_minor_edit revision_deleted_parts revision_deleted_parts_are_suppressed
            revision_content_model revision_content_format revision_tags
        """,
        "shows_size": "revision_text_bytes revision_text_sha1",
        "shows_size and is_parent_withheld is null": "revision_text_bytes_diff",
        "is_live and is_partly_deleted is null": """
            revision_is_identity_reverted revision_first_identity_reverting_revision_id
            revision_seconds_to_identity_revert revision_is_identity_revert
        """,
    },
    {
        "event_user_first_edit_timestamp": _first_edit("event_user_first_edit_timestamp", "performer"),
        "user_first_edit_timestamp": _first_edit("user_first_edit_timestamp", "subject"),
        # Earlier releases published these.
        "revision_tags": "nullif([tag for tag in revision_tags if not starts_with(tag, 'mw-private-')], [])",
    },
)
PAGES = Listing(
    f"""
    select rows.*, is_author_withheld, is_summary_withheld
    from ({_with_titles("from stored_mediawiki_page_history")}) as rows
    {_join_causes("start_timestamp", "caused_by_event_type")}
    where page_title is not null and shows_page
    """,
    {
        ALWAYS: """
            wiki_db page_id page_artificial_id page_creation_timestamp page_first_edit_timestamp page_title
            page_namespace page_namespace_is_content page_is_redirect page_is_deleted start_timestamp end_timestamp
            caused_by_event_type inferred_from source_log_id
        """,
        "shows_title": "page_title_historical page_namespace_historical page_namespace_is_content_historical",
        "is_author_withheld is not true": """
            caused_by_user_id caused_by_user_central_id caused_by_user_text caused_by_anonymous_user
            caused_by_temporary_user caused_by_permanent_user
        """,
        # An inferred state only borrows its entry, which is about another title.
        "shows_title and inferred_from is null and is_summary_withheld is not true": "source_log_comment",
        "shows_title and inferred_from is null": "source_log_params",
    },
)
USERS = Listing(
    f"""
    select rows.*, {_of_account("subject")}, renamed.account is null as shows_all_names
    from stored_mediawiki_user_history as rows
    {_join_account("subject", "user_id", "user_text_historical")}
    left join (select distinct wiki_db, account from withheld_names) as renamed
        on rows.wiki_db = renamed.wiki_db and user_id = renamed.account
    """,
    {
        ALWAYS: """
            wiki_db user_id user_central_id user_text user_groups_historical user_groups user_blocks_historical
            user_blocks is_bot_by user_registration_timestamp user_first_edit_timestamp created_by_self
            created_by_system created_by_peer is_anonymous is_temporary is_permanent end_timestamp caused_by_event_type
            caused_by_user_id caused_by_user_central_id caused_by_user_text caused_by_anonymous_user
            caused_by_temporary_user caused_by_permanent_user caused_by_block_expiration inferred_from source_log_id
        """,
        "source_log_id is not null or start_timestamp is distinct from subject_telling_time": "start_timestamp",
        "user_creation_timestamp is distinct from subject_telling_time": "user_creation_timestamp",
        "shows_subject_name": "user_text_historical is_bot_by_historical",
        "inferred_from is null and (shows_all_names or caused_by_event_type <> 'rename')": (
            "source_log_comment source_log_params"
        ),
    },
    {"user_first_edit_timestamp": _first_edit("user_first_edit_timestamp", "subject")},
)
REDIRECTS = Listing(
    # A target is part of a text, and a visitor cannot read a deleted one.
    "from stored_mediawiki_redirect_history where not revision_is_deleted_by_page_deletion",
    {
        ALWAYS: """
            wiki_db page_id page_artificial_id target_namespace target_title target_fragment target_interwiki
            start_timestamp end_timestamp revision_id revision_is_deleted_by_page_deletion ended_by inferred_from
        """
    },
)
PROTECTIONS = Listing(
    # A title without a page is treated as a deleted page's.
    _with_titles("""
        select spans.*, coalesce(page_is_deleted, true) as page_is_deleted
        from stored_mediawiki_protection_history as spans
        left join (select distinct wiki_db, page_id, page_is_deleted from stored_mediawiki_page_history)
            using (wiki_db, page_id)
    """)
    + "where page_title is not null and shows_page",
    {
        ALWAYS: """
            wiki_db page_id page_artificial_id page_namespace page_title action level is_cascading start_timestamp
            end_timestamp expiration caused_by_user_id caused_by_user_text source_log_id ended_by ended_by_log_id
            inferred_from
        """,
        "shows_title": "page_namespace_historical page_title_historical source_log_comment",
    },
)
ERRORS = Listing(
    """
    select errors.* from stored_mediawiki_history_errors as errors
    left join stored_public_names as names
        on errors.wiki_db = names.wiki_db and log_namespace = namespace and log_title = title
    where is_beyond_doubt or reason in ('hidden', 'too-costly')
    """,
    {
        ALWAYS: """
            wiki_db event_entity reason log_id log_type log_action log_timestamp log_namespace log_title log_params
        """,
        # In snapshots of earlier releases, a detail may quote parameters that are withheld.
        "log_params is not null or reason <> 'unparsable'": "detail",
        "log_type <> 'create'": "log_comment",
    },
)
# MediaWiki's own public types. An extension may keep its log from visitors.
PUBLIC_LOGS = (
    "block", "contentmodel", "create", "delete", "import", "managetags", "merge", "move", "newusers", "pagelang",
    "protect", "renameuser", "rights", "tag", "upload",
)  # fmt: skip
LOG = Listing(
    f"""
    select
        entries.*,
        coalesce(is_beyond_doubt, names.title is null and page_title is not null) as shows_target,
        log_type <> 'create' as repeats_no_revision
    from stored_mediawiki_log as entries
    left join stored_public_names as names
        on entries.wiki_db = names.wiki_db and log_namespace = namespace and log_title = title
    left join (
        select distinct wiki_db, page_namespace, page_title from stored_mediawiki_page_history where not page_is_deleted
    ) as live on entries.wiki_db = live.wiki_db and log_namespace = page_namespace and log_title = page_title
    where log_type in {PUBLIC_LOGS}
    """,
    {
        ALWAYS: "wiki_db log_id log_type log_action log_timestamp",
        "repeats_no_revision": "user_id user_text",
        "shows_target": "log_namespace log_title log_params",
        "shows_target and repeats_no_revision": "log_comment",
    },
)
COVERAGE = Listing(
    "from stored_mediawiki_history_coverage",
    {
        ALWAYS: """
            wiki_db has_old_revisions has_deleted_revisions has_tags has_suppressions has_accounts has_registrations
            has_groups has_blocks has_move_log has_delete_log has_newusers_log has_renameuser_log has_rights_log
            has_block_log has_protect_log has_protections has_redirect_targets has_texts has_words has_revisions
            has_hashes has_sizes data_end_timestamp
        """
    },
)
REDUCED = Listing(
    "from candidate_reduced",
    {
        ALWAYS: """
            project event_entity event_type event_timestamp user_text user_type page_title page_namespace page_type
            other_tags text_bytes_diff text_bytes_diff_abs revisions user_id user_central_id page_id
        """
    },
)
# Of the check, only counts of events are public: the others count distinct authors and titles, and add up sizes.
VERDICT_COLUMNS = {
    ALWAYS: """
        snapshot reference_snapshot dataset check_name wiki_db event_entity event_type metric previous_value new_value
        growth lower_bound upper_bound is_error refuses
    """,
    NEVER: "accepted_reason",
}
LISTINGS = {
    "mediawiki_history": HISTORY,
    "mediawiki_page_history": PAGES,
    "mediawiki_user_history": USERS,
    "mediawiki_redirect_history": REDIRECTS,
    "mediawiki_protection_history": PROTECTIONS,
    # No hidden or deleted text is ever loaded, so these hold nothing of one.
    "mediawiki_revision_words": Listing(
        "from stored_mediawiki_revision_words",
        {
            ALWAYS: """
                wiki_db revision_id page_id words words_added words_restored words_removed words_lasting words_surviving
                added_text removed_text
            """
        },
    ),
    "mediawiki_authorship": Listing(
        "from stored_mediawiki_authorship", {ALWAYS: "wiki_db page_id position revision_id text words"}
    ),
    "mediawiki_link_history": Listing(
        "from stored_mediawiki_link_history",
        {
            ALWAYS: """
                wiki_db page_id kind target_namespace target_title start_revision_id start_timestamp end_revision_id
                end_timestamp inferred_from
            """
        },
    ),
    "mediawiki_log": LOG,
    "mediawiki_history_errors": ERRORS,
    "mediawiki_history_coverage": COVERAGE,
    "mediawiki_history_reduced": REDUCED,
    "history_verdicts": Listing(
        """
        from stored_history_verdicts semi join global_temp.wiki using (wiki_db)
        where dataset = 'mediawiki_history' and (check_name <> 'growth' or metric = 'count_denorm_event')
        """,
        VERDICT_COLUMNS,
    ),
    "reduced_verdicts": Listing("from stored_reduced_verdicts where false", VERDICT_COLUMNS),
    "history_metrics": Listing(
        "from stored_history_metrics where metric = 'count_denorm_event'",
        {ALWAYS: "dataset wiki_db event_entity event_type metric value"},
    ),
    "log_coverage": Listing("from stored_log_coverage", {ALWAYS: "wiki_db outcome entries"}),
}


def query_for(part: str, types: dict[str, str]) -> str:
    """The public rows of a part that is stored with these columns. Each keeps its name and its type."""
    if part not in LISTINGS:
        raise Failure(f"{part} is not public.")
    rows, shown, replaced = LISTINGS[part]
    conditions = {name: condition for condition, names in shown.items() for name in names.split()}
    columns = (
        f"cast(if({conditions.get(name, NEVER)}, {replaced.get(name, f'rows.{name}')}, null) as {kind}) as {name}"
        for name, kind in types.items()
    )
    return f"select {', '.join(columns)} from ({rows}) as rows"


def record_of(publication: Publication) -> Publication:
    """Files, databases, warnings, checksums and the reason for `--accept` are the operator's business."""
    about = {
        wiki: {"sources": [], "warnings": [], "inputs": [dict.fromkeys(each) for each in known.get("inputs") or ()]}
        | {name: known.get(name) for name in ("hostname", "article_url", "stale_since")}
        for wiki, known in publication.about.items()
    }
    return Publication(
        publication.snapshot,
        publication.wikis,
        loads=[],
        parts=publication.parts,
        namespaces=publication.namespaces,
        reference=publication.reference,
        accepted_reason=publication.accepted_reason and "The reason is not public.",
        files=publication.files,
        about=about,
        variables=publication.variables,
        baselines=publication.baselines,
    )
