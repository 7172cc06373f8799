"""Brings a mirror up to date. A first fetch reads whole lists. Then any fetch follows the log until it is quiet.

The log is read first, so whatever happens during a fetch is a new entry, which says what to read again.
"""

import json
import re
from collections import defaultdict
from hashlib import sha256
from math import ceil

from mwhistory.load.api.answers import Item, digits
from mwhistory.load.api.intake import Intake
from mwhistory.load.api.jobs import Job, Questions, request_for
from mwhistory.load.api.mirror import Mirror
from mwhistory.load.api.narrowing import narrowed, past_its_row, row_of, widen
from mwhistory.load.api.site import ApiSite
from mwhistory.load.api.standing import doubt_null_targets
from mwhistory.load.api.totals import TAG, record_offsets, totals_in
from mwhistory.mediawiki.api import Api, ApiError
from mwhistory.mediawiki.times import from_digits, to_digits
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.http import Unreachable, shown
from mwhistory.system.reporting import Reporter

# In the order of a first fetch, each with the mirror's rows of it.
LISTS = {
    "log": "log",
    "revisions": "revisions where page_id",
    "deleted": "revisions where page_id is null",
    "accounts": "accounts",
    "blocks": "blocks",
}
# Every old row is read again within this many refreshes.
REFRESHES_PER_LAP = 30
# With no more revisions than this, each refresh reads all again: that is a few requests.
FEW_REVISIONS = 5_000
MOST_ROUNDS = 8
# A row may be committed this long after its time.
LATE_SECONDS = 60
MOST_IDLE_ANSWERS = 20
DENIAL = re.compile("denied|disabled|badvalue|unknown_list|cantview")


class WithholdingChanged(Exception):
    """The wiki now shows a list that it withheld from the mirror, or the other way round."""


class Fetch:
    def __init__(self, api: Api, site: ApiSite, mirror: Mirror, reporter: Reporter) -> None:
        self._api, self._site, self._mirror, self._reporter = api, site, mirror, reporter
        self._state = mirror.state
        self._intake = Intake(mirror)
        self._questions = Questions("deletedhistory" in site.rights)
        self._may_share = True
        self._totals: dict[str, int] = {}
        self._reread: set[str] = set()
        self._last_failure: object = None
        self._is_settled = False
        # The requests that were made and the new rows that were found, when the latest round began.
        self._round = -9, -1
        self._answers: defaultdict[str, set[bytes]] = defaultdict(set)
        self._idle: defaultdict[str, int] = defaultdict(int)
        self._revisions = mirror.value("select count(*) from revisions") if mirror.state.number == 1 else 0
        self.now = site.time

    def run(self) -> bool:
        """Says whether the wiki was quiet for long enough to see it at one moment."""
        state = self._state
        if state.phase == "lists" and not state.jobs and not state.marks:
            state.jobs = [Job(kind, self._questions.whole_list(kind), "whole") for kind in LISTS]
        elif state.phase == "done":
            state.phase, state.number = "news", state.number + 1
            state.jobs = [Job(kind, self._questions.whole_list(kind), "probe") for kind in state.withheld]
            self._intake.queue_skipped_ids()
            self._begin_round()
            state.jobs += self._laps()
            doubt_null_targets(self._mirror, 1 if self._is_small() else REFRESHES_PER_LAP)
        if not state.has_protections:
            state.has_protections = state.doubts_pages = True
            if "log" not in state.withheld:
                state.jobs.append(Job("log", self._questions.whole_list("log") | {"letype": "protect"}, "again"))
        state.rounds = 0
        while state.jobs or self._plan():
            self._ask(self._next_request())
            self._mirror.commit()
        state.phase = "done"
        self._mirror.db.execute("delete from queue")
        self._mirror.commit()
        return self._is_settled

    def _plan(self) -> bool:
        """Says whether there is more to ask."""
        mirror, state = self._mirror, self._state
        if state.phase == "lists":
            mirror.index()
            state.phase, state.jobs = "pages", self._all_pages()
            newest = "select id from revisions where time <= ? order by time desc, id desc limit 1"
            state.checked_id = mirror.value(newest, state.began) or 0
            return bool(state.jobs) or self._plan()
        if state.phase == "news":
            self._intake.queue_unknowns()
        state.phase = "news"
        self._add_queued()
        if not state.jobs:
            requests, new_rows = self._round
            self._is_settled = self._api.requests - requests == 1 or self._intake.new_rows == new_rows
            if not self._is_settled and state.rounds < MOST_ROUNDS:
                self._begin_round()
            else:
                self._reread_what_is_off()
        return bool(state.jobs)

    def _all_pages(self) -> list[Job]:
        used = {number for (number,) in self._mirror.db.execute("select distinct namespace from pages")}
        return [self._questions.pages_in(each) for each in self._site.namespaces(used)]

    def _reread_what_is_off(self) -> None:
        """Each once in a fetch. A first fetch has just read all, and totals tell nothing while the wiki changes."""
        state = self._state
        off = record_offsets(self._mirror, self._totals) if self._is_settled and self._totals else []
        off = [each for each in off if state.number > 1 and each not in self._reread]
        self._reread.update(off)
        if "pages" in off or state.doubts_pages:
            # A page that is not listed again keeps no latest revision, and is then asked for by its title.
            self._mirror.db.execute("update pages set latest = null")
            self._mirror.db.execute("delete from queue where kind = 'titles'")
            state.jobs += self._all_pages()
            state.doubts_pages = False
        if "users" in off and "accounts" not in state.withheld:
            state.laps["accounts"] = {"continuation": {}, "began": state.number}
            state.jobs.append(Job("accounts", self._questions.whole_list("accounts"), "lap"))
        for tag in (each.removeprefix(TAG) for each in off if each.startswith(TAG)):
            self._intake.doubt_tag(tag)
        self._add_queued()

    def _begin_round(self) -> None:
        state = self._state
        marks = (state.marks.get(kind) or "20010101000000" for kind in ("log", "revisions"))
        news = self._questions.news(*(to_digits(from_digits(mark) - LATE_SECONDS) for mark in marks))
        state.jobs += [each for each in news if each.kind not in state.withheld]
        state.rounds, self._round = state.rounds + 1, (self._api.requests, self._intake.new_rows)
        self._answers.clear()

    def _laps(self) -> list[Job]:
        return [self._lap(kind) for kind in LISTS if kind not in self._state.withheld]

    def _lap(self, kind: str) -> Job:
        lap = self._state.laps.setdefault(kind, {"continuation": {}, "began": self._state.number})
        rows = self._mirror.value(f"select count(*) from {LISTS[kind]}")
        requests = ceil((rows + 1) / self._site.rows_per_request / REFRESHES_PER_LAP)
        most = None if self._is_small() else requests
        return Job(kind, self._questions.whole_list(kind), "lap", lap["continuation"], most)

    def _is_small(self) -> bool:
        return bool(self._mirror.value("select count(*) from revisions") <= FEW_REVISIONS)

    def _add_queued(self) -> None:
        """One job for each module that has none. Titles come before ids, many of which they settle."""
        state, most = self._state, self._site.names_per_request
        queues = {
            "titles": most,
            "history": 1,
            "revids": most,
            "targets": most,
            "names": most,
            "blocked": most,
            "log_title": 1,
            "log_time": 1,
        }
        lists = {"names": "accounts", "blocked": "blocks"}
        for queue, size in queues.items():
            has_deleted = "deleted" not in state.withheld
            module = self._questions.again(queue, [], has_deleted).module
            if lists.get(queue) in state.withheld or module in {each.module for each in state.jobs}:
                continue
            can_be_asked = {"blocked": "item in (select name from accounts)", "revids": "item > 0"}.get(queue, "1")
            if items := self._mirror.take(queue, size, can_be_asked):
                state.jobs.append(self._questions.again(queue, items, has_deleted))

    def _next_request(self) -> list[Job]:
        """Whole lists are heavy, and go one at a time. The log comes last in a request, as the latest word."""
        jobs = self._state.jobs
        if self._state.phase != "news" or not self._may_share or jobs[0].purpose == "probe":
            return jobs[:1]
        if any(each.purpose == "news" for each in jobs):
            jobs = [each for each in jobs if each.purpose == "news"]
        else:
            self._add_queued()
        return sorted({each.module: each for each in reversed(jobs)}.values(), key=lambda each: each.kind == "log")

    def _ask(self, jobs: list[Job]) -> None:
        self._api.is_probing = any(each.rows for each in jobs)
        try:
            answer = self._api.query(request_for(jobs))
        except (ApiError, Unreachable) as error:
            return self._cope(jobs, error)
        try:
            self.now = digits(answer.get("curtimestamp")) or self.now
            for job in jobs:
                self._take(job, answer)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise Failure(
                f"The answer of {shown(self._api.url)} is not as MediaWiki's are ({error!r:.100}). Try later."
            ) from None
        total = self._site.edits if self._state.phase == "lists" else 0
        self._reporter.step(f"{jobs[0].kind}, {self._api.requests:,} requests", self._revisions, total)

    def _cope(self, jobs: list[Job], error: ApiError | Unreachable) -> None:
        if isinstance(error, Unreachable):
            if error.response is None or error.response.status_code in (429, 503):
                raise error
            self._api.is_probing = False
            self._api.query({"meta": "siteinfo"})  # Raises if it is the whole wiki that fails.
        if len(jobs) > 1:
            self._may_share = False
        elif isinstance(error, ApiError) and not error.code.startswith("internal_api_error"):
            self._do_without(jobs[0], error)
        elif jobs[0].rows or isinstance(error, Unreachable) or self._last_failure == (jobs[0].request, error.code):
            self._narrow(jobs[0], error)
        else:
            self._last_failure = jobs[0].request, error.code

    def _narrow(self, job: Job, error: Failure) -> None:
        instead = [] if job.kind == "totals" else narrowed(job, self._site.rows_per_request)
        if instead is None:
            further = past_its_row(job)
            if not further and job.purpose != "again" and job.kind != "protected":
                raise error
            self._note_left_out(job, "all")
            instead = [further] if further else []
        at = self._state.jobs.index(job)
        self._state.jobs[at : at + 1] = instead

    def _note_left_out(self, job: Job, what: str, row: str | None = None) -> None:
        rows = self._state.left_out.setdefault(f"{what} of {job.module}", [])
        if (row := row or row_of(job)) not in rows:
            rows.append(row)

    def _take(self, job: Job, answer: Item) -> None:
        query, state = answer.get("query", {}), self._state
        if job.kind == "totals":
            self._totals = {} if "tgcontinue" in answer.get("continue", {}) else totals_in(query)
            return state.jobs.remove(job)
        if job.module not in (*query, "pages"):
            if "warnings" not in answer:
                raise KeyError(job.module)
            return self._do_without(job, ApiError(self._api.url, "moduledisabled", f"list={job.module} is disabled"))
        if job.purpose == "probe":
            raise WithholdingChanged
        if job.without:
            title = next((each.get("title") for each in query.get(job.module, ())), None)
            self._note_left_out(job, f"`{'|'.join(job.without)}`", title)
        widen(job, self._site.rows_per_request)
        reached, continuation = self._intake.take(job, query), job.continuation_in(answer)
        if job.kind in ("revisions", "deleted"):
            self._revisions += sum(len(each["revisions"]) for each in query[job.module])
        if reached and job.purpose in ("whole", "news") and job.kind in ("log", "revisions"):
            state.marks[job.kind] = min(max(reached, state.marks.get(job.kind, "")), self.now)
        if continuation:
            self._require_progress(job, query.get(job.module), continuation)
        job.continuation = continuation
        if job.requests_left is not None:
            job.requests_left -= 1
        if not continuation or job.requests_left == 0:
            state.jobs.remove(job)
            if job.purpose == "lap":
                self._end_stretch(job, reached)

    def _end_stretch(self, job: Job, reached: str | None) -> None:
        lap = self._state.laps[job.kind]
        lap["continuation"] = job.continuation
        if not job.continuation:
            self._intake.sweep(job.kind, self._state.laps.pop(job.kind)["began"], None)
        elif reached and job.kind != "deleted":
            self._intake.sweep(job.kind, lap["began"], reached)

    def _require_progress(self, job: Job, items: list[Item] | None, continuation: dict[str, str]) -> None:
        seen = self._answers[key := json.dumps([job.purpose, job.parameters])]
        token, content = (sha256(repr(each).encode()).digest()[:8] for each in (continuation, (items or [])[-3:]))
        # Many edits in a row to one page give that page again and again.
        brings_something = items and (content not in seen or job.module == "pages")
        self._idle[key] = 0 if brings_something else self._idle[key] + 1
        if token in seen or self._idle[key] > MOST_IDLE_ANSWERS:
            raise BadInput(
                f"The continuation of {job.module} at {shown(self._api.url)} never ends: it brings nothing new. A "
                "cache before the wiki may ignore the parameters. Tell its operator, or use a dump."
            )
        seen |= {token, content}

    def _do_without(self, job: Job, error: ApiError) -> None:
        state = self._state
        is_denied = job.kind in LISTS.keys() - {"revisions"} and DENIAL.search(error.code)
        if job.purpose == "probe" or job.kind in ("totals", "protected"):
            pass
        elif is_denied and job.purpose == "whole":
            state.withheld.append(job.kind)
        elif is_denied and job.purpose != "again":
            raise WithholdingChanged
        elif "bkusers" in job.parameters:  # One of the names is too old for today's rules.
            state.laps["blocks"] = {"continuation": {}, "began": state.number}
            state.jobs.append(Job("blocks", self._questions.whole_list("blocks"), "lap"))
        elif job.purpose != "again" or job.module == "pages" or not re.search("invalid|bad|disabled", error.code):
            raise error
        state.jobs.remove(job)
