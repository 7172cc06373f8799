"""What a load would do that was hardly meant."""

import time
from collections.abc import Iterator

from mwhistory.home.load_records import Load
from mwhistory.load.raw.drafts import Drafts
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.times import DAY, from_digits, snapshot_end, snapshot_start, today
from mwhistory.system.errors import BadInput

# A month's dump is made in the weeks after it.
USUAL_OVERHANG_SECONDS = 62 * DAY


def refuse_future(snapshot: str) -> None:
    if snapshot_start(snapshot) > time.time() + DAY:
        raise BadInput(
            f"Snapshot {snapshot} is in the future: today is {today()}. It would stay the latest until then, and "
            "end blocks that still stand. Check --snapshot, or insist with --force."
        )


def early_snapshot(snapshot: str, newest_digits: str) -> Iterator[str]:
    newest = f"{newest_digits[:4]}-{newest_digits[4:6]}"
    if newest_digits and from_digits(f"{newest_digits[:6]}01000000") > snapshot_end(snapshot) + USUAL_OVERHANG_SECONDS:
        yield (
            f"Snapshot {snapshot} ends long before the data, which goes on until {newest}. Later rows are kept, so "
            f"this is not the wiki as it was in {snapshot}. Leave out --snapshot to load it as {newest}."
        )


def is_named_for(wiki_db: str, database: str) -> bool:
    """A wiki's id is its database's name, with any table prefix after a hyphen."""
    return f"{wiki_db}-".lower().startswith(f"{database}-".lower())


def foreign_siteinfo(given: Site, exported: Site | None, database: str, drafts: Drafts, force: bool) -> Iterator[str]:
    """A database may have been restored under another name, so that alone is no proof."""
    named = (exported and exported.wiki_db) or database
    if given.wiki_db and named and not is_named_for(given.wiki_db, named):
        cause = f"The siteinfo is of the wiki {given.wiki_db}, and the source is of {named}."
        if exported and exported.hostname not in (None, given.hostname) and not force:
            raise BadInput(f"{cause} Their hosts differ too. Give this wiki's siteinfo, or insist with --force.")
        yield f"{cause} If those are two wikis, titles are misread: load it again with its own siteinfo."
    elif given.main_page and not named and not _has_title(drafts, Prefixes(given.namespaces), given.main_page):
        yield (
            f"The siteinfo may be of another wiki: its main page, {given.main_page}, is not in the source. "
            "If so, titles are misread: load it again with its own siteinfo."
        )


def refuse_loss(wiki: str, snapshot: str, earlier: Load, new: Load, is_named: bool) -> None:
    place = f"{wiki} in snapshot {snapshot}"
    if earlier.revisions != 0 and new.revisions == 0:
        raise BadInput(
            f"This would replace the revisions of {place} with none: a load replaces a wiki, and does not add to it. "
            "Name the history and the log in one command, or insist with --force."
        )
    is_its_database = earlier.database and is_named_for(wiki, earlier.database)
    if is_its_database and new.database and new.database != earlier.database and not is_named:
        raise BadInput(
            f"The siteinfo names this wiki {wiki}, so the database {new.database} would replace {place}, which is "
            f"from the database {earlier.database}. Give this wiki's siteinfo, or insist with --wiki {wiki}."
        )


def refuse_other_site(wiki: str, earlier: Load, new: Load) -> None:
    """Many wikis have the name that the installer suggests. A source that states no site is not another one."""
    if earlier.site and new.site and earlier.site != new.site:
        raise BadInput(
            f"{new.site} calls itself {wiki}, and would replace the wiki of that name here, which is {earlier.site}. "
            f"Give it another name with --wiki. If the wiki has moved, insist with --wiki {wiki} or --force."
        )


def _has_title(drafts: Drafts, prefixes: Prefixes, prefixed: str) -> bool:
    found = drafts.db.execute(
        "select 1 from page where page_title = $1 union all select 1 from logging where log_title = $1 limit 1",
        [prefixes.split(prefixed).text],
    )
    return bool(found.fetchall())
