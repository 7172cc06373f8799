"""Loads every wiki again from where it came, into one snapshot."""

from dataclasses import replace

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, read_loads, unpublished_wikis, write_loads
from mwhistory.home.verdicts import keep_last_good_loads
from mwhistory.load.checks import mistakes
from mwhistory.load.loader import current_snapshot, load
from mwhistory.load.request import Request
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.times import snapshot_end
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.reporting import Reporter


def refresh(
    home: Home, snapshot: str | None, is_full: bool, delay: float, reporter: Reporter
) -> tuple[str, dict[str, Load], list[str]]:
    """Gives the snapshot, its loads, and the wikis that could not be read."""
    snapshot = snapshot or current_snapshot(home)
    snapshot_end(snapshot)
    mistakes.refuse_future(snapshot)
    # All are carried over first, so that a refresh which is killed leaves none out.
    write_loads(home, snapshot, carried := _carried_over(home, snapshot))
    failed = []
    for wiki, earlier in carried.items():
        try:
            if earlier.origin:
                request = replace(_request(earlier.origin), only_changes=not is_full, delay=delay)
                request = replace(request, text=earlier.origin.get("text", False))
                load(home, replace(request, wiki=wiki, snapshot=snapshot), reporter)
            elif earlier.stale_since:
                reporter.note(f"{wiki} is from files, so it is carried over from {earlier.stale_since}, and is stale.")
        except Failure as failure:
            failed.append(wiki)
            cause = str(failure).removesuffix("\nNothing was loaded.")
            keep_last_good_loads(home, snapshot, [wiki])
            since = read_loads(home, snapshot)[wiki].stale_since
            reporter.warn(f"{wiki} is carried over from {since}, and is stale. {cause}")
    return snapshot, read_loads(home, snapshot), failed


def _carried_over(home: Home, snapshot: str) -> dict[str, Load]:
    """The wikis of the latest snapshot and of the latest published one, and any that is not published yet."""
    found: dict[str, tuple[str, Load]] = {}
    for source in [*home.snapshots("published")[-1:], *home.snapshots("loads")[-1:]]:
        found |= {wiki: (source, each) for wiki, each in read_loads(home, source).items()}
    found |= unpublished_wikis(home) | {wiki: (snapshot, each) for wiki, each in read_loads(home, snapshot).items()}
    if not found:
        raise BadInput("Nothing is loaded, so there is nothing to refresh. Start with `mwhistory run URL`.")
    return {
        wiki: each.carried_from(source) if source != snapshot or each.origin else each
        for wiki, (source, each) in found.items()
    }


def _request(origin: dict) -> Request:
    if "api" not in origin:
        namespaces = [Namespace._make([*each[:-1], tuple(each[-1])]) for each in origin["site"]["namespaces"]]
        site = Site(**origin["site"] | {"namespaces": namespaces})
        return Request(origin["databases"], siteinfo=site, table_prefix=origin["table_prefix"])
    from mwhistory.mediawiki.api import PASSWORD_VARIABLE, USER_VARIABLE, user_in_environment

    # The password goes only to a wiki that this account was given for.
    if origin["user"] and origin["user"] != user_in_environment():
        raise BadInput(f"It was fetched as {origin['user']}. Set {USER_VARIABLE} to that, and {PASSWORD_VARIABLE}.")
    return Request([origin["api"]], may_log_in=bool(origin["user"]))
