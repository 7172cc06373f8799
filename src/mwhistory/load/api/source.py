"""A wiki's API as the source of a load."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, newest_loads
from mwhistory.home.mirrors import mirror_file, remove_mirror
from mwhistory.load.api.fetch import Fetch, WithholdingChanged
from mwhistory.load.api.mirror import Mirror, State
from mwhistory.load.api.site import ApiSite
from mwhistory.load.api.tables import MirrorTables
from mwhistory.load.api.texts import fetch_texts
from mwhistory.load.checks.consistency import contradictions
from mwhistory.load.checks.coverage import Coverage, with_logs_of
from mwhistory.load.raw.drafts import querying
from mwhistory.load.raw.site_tables import checked_wiki_name, write_site_tables
from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.request import Request
from mwhistory.load.texts.keeping import OFFER, Texts, keep_texts, link_rules
from mwhistory.load.texts.spool import Spool
from mwhistory.mediawiki.api import LOG_IN, Api, user_in_environment
from mwhistory.mediawiki.times import from_digits
from mwhistory.system import http
from mwhistory.system.decoding.streams import naming
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.reporting import Reporter
from mwhistory.system.words import counted

COSTS = {
    "log": "its log, so deletions, renames, groups and blocks are unknown, and moves are known only from summaries",
    "deleted": f"its deleted revisions, so a deleted page has only its title and its deletion. {LOG_IN[:-1]}",
    "accounts": "its list of accounts, so only those whose creation is logged have a history",
    "blocks": "its list of blocks, so a block that is not logged is missed",
}


def fetch_wiki(home: Home, request: Request, drafts: Path, reporter: Reporter) -> tuple[str, Load, str]:
    """Gives the wiki's name, its drafted load, and the time of its newest event."""
    url = http.checked_url(request.sources[0])
    if len(request.sources) > 1 or request.siteinfo or request.table_prefix:
        raise BadInput("A wiki's address brings all that is needed. Give it alone, without files or --siteinfo.")
    if url.userinfo:
        raise BadInput(f"The address has a name or a password in it. Leave them out. {LOG_IN}")
    with closing(Api(url, user_in_environment() if request.may_log_in else None, request.delay)) as api:
        api.find()
        about = ApiSite.ask(api, bool(request.text))
        site, address = about.site, http.shown(api.url)
        wiki = checked_wiki_name(request.wiki or re.sub(r"[^\w.-]", "_", site.wiki_db or site.hostname or url.host))
        file, writer = mirror_file(home, address), RawWriter(drafts / "wiki")
        earlier = newest_loads(home).get(wiki)
        has_its_texts = earlier and request.only_changes and (earlier[1].origin or {}).get("api") == address
        folder, spool = home.root / earlier[1].folder if earlier and has_its_texts else None, Spool(drafts)

        def then(mirror: Mirror) -> None:
            if request.text:
                fetch_texts(api, mirror, folder if mirror.state.number > 1 else None, spool, reporter)

        try:
            state, is_settled = _through_the_mirror(file, api, about, request, writer, reporter, then)
        except WithholdingChanged:
            reporter.note("The wiki shows other lists than before, so it is fetched anew.")
            remove_mirror(file)
            state, is_settled = _through_the_mirror(file, api, about, request, writer, reporter, then)
    withheld = state.withheld
    rows = {table: count for table, count in writer.rows.items() if count}
    has_accounts = "accounts" not in withheld
    coverage = Coverage(
        has_accounts, has_accounts, "blocks" not in withheld, "deleted" not in withheld, has_registrations=has_accounts,
        has_protections=True, has_protected_titles=True, has_redirect_targets=True,
    )  # fmt: skip
    writer.close()
    with naming(address), querying(drafts) as tables:
        tables.show(writer)
        coverage, of_logs = with_logs_of(tables, coverage)
        warnings = [*_gaps(about, state, "archive" in rows, is_settled), *of_logs, *contradictions(tables)]
        if request.text:
            warnings += keep_texts(tables, Texts(spool), writer)
            coverage = coverage._replace(has_words=writer.rows["page_texts"] > 0)
        elif request.text is None:
            reporter.note(OFFER)
        rules = link_rules(tables, site, bool(site.interwikis)) if request.text else None
    write_site_tables(writer, replace(site, hostname=site.hostname or url.host), coverage, rules)
    writer.close()
    made = Load(
        str(writer.folder), rows, sources=[address], warnings=warnings, hostname=site.hostname or url.host,
        article_url=site.article_url,
        read_at=from_digits(about.time),
        origin={"api": address, "user": api.user} | ({"text": True} if request.text else {}),
    )  # fmt: skip
    reporter.note(f"Asked {address} {api.requests:,} times.")
    return wiki, made, writer.newest_time


def _through_the_mirror(
    file: Path,
    api: Api,
    about: ApiSite,
    request: Request,
    writer: RawWriter,
    reporter: Reporter,
    then: Callable[[Mirror], None],
) -> tuple[State, bool]:
    """Also says whether the wiki was quiet at the end."""
    with Mirror.open(file, State(about.signature, about.time, has_protections=True), request.only_changes) as mirror:
        if mirror.state.number == 1 and mirror.state.phase != "done":
            for note in filter(None, [about.size_note(request.delay), mirror.state.jobs and "Resuming the fetch."]):
                reporter.note(str(note))
        fetch = Fetch(api, about, mirror, reporter)
        try:
            is_settled = fetch.run()
            then(mirror)
        except Failure as failure:
            failure.args = (f"{failure} The same command resumes the fetch.",)
            raise
        with naming(http.shown(api.url)):
            MirrorTables(mirror, about.site, fetch.now).write(writer)
        return mirror.state, is_settled


def _gaps(about: ApiSite, state: State, has_deleted: bool, is_settled: bool) -> Iterator[str]:
    yield from (f"The wiki withholds {COSTS[kind]}." for kind in state.withheld)
    for what, rows in state.left_out.items():
        first = ", ".join(rows[:5])
        yield f"The wiki fails to give {what} for {counted(len(rows), 'row')}, so that is left out: {first}."
    if has_deleted:
        yield (
            "The API withholds the page ids and the order of deleted revisions, so they are inferred from the log. "
            "After a partial restore, a revision's page and deletion time may be wrong."
        )
    if has_deleted and "deletedhistory" not in about.rights:
        yield "The wiki withholds the summaries of deleted revisions, so they are null. Administrators get them."
    if not is_settled:
        yield "The wiki kept changing to the end of the fetch, so its last seconds may be incomplete until a refresh."
