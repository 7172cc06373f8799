"""The pages or the accounts of a wiki as they were at one moment."""

from datetime import UTC, datetime

from mwhistory.errors import BadInput
from mwhistory.publish.reader import Published, Record
from mwhistory.times import snapshot_end

HOLDS = "wiki_db = $wiki and coalesce(start_timestamp, '') <= $moment and $moment < coalesce(end_timestamp, 'never')"


def parse_moment(text: str) -> str:
    """As the datasets hold a time. A date is its first second, and a time without a zone is UTC."""
    try:
        moment = datetime.fromisoformat(text.strip())
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise BadInput(
            f"{text!r} is not a time. Write a date or ISO 8601, such as 2023-06-01 or 2023-06-01T12:30:00Z."
        ) from None
    return f"{moment.replace(tzinfo=None).isoformat(' ', 'seconds')}.0"


def pages_at(published: Published, wiki: str, moment: str) -> list[Record]:
    # A page whose deletion is missing from the log has an open state, yet it is known to be gone by the snapshot.
    last_second = f"{datetime.fromtimestamp(snapshot_end(published.publication.snapshot) - 1, UTC):%Y-%m-%d %H:%M:%S}"
    return published.records(
        f"""
        select * from mediawiki_page_history
        where {HOLDS} and caused_by_event_type <> 'delete'
            and not (page_is_deleted and end_timestamp is null and $moment >= $last_second)
        order by page_namespace_historical, page_title_historical
        """,
        wiki=wiki, moment=moment, last_second=last_second,
    )  # fmt: skip


def users_at(published: Published, wiki: str, moment: str) -> list[Record]:
    return published.records(
        f"select * from mediawiki_user_history where {HOLDS} order by user_id", wiki=wiki, moment=moment
    )
