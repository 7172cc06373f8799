"""What can be asked of the API. Jobs of different modules can share a request."""

from dataclasses import dataclass, field

from mwhistory.load.api.answers import Item

REVISION = "ids|flags|timestamp|user|userid|size|sha1|contentmodel|tags"
INFO = {"prop": "info", "inprop": "protection"}
# Each kind of job: the module that it takes in a request, and the prefixes of its continuation.
KINDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "log": ("logevents", ("le",)),
    "revisions": ("allrevisions", ("arv",)),
    "deleted": ("alldeletedrevisions", ("adr",)),
    "accounts": ("allusers", ("au",)),
    "blocks": ("blocks", ("bk",)),
    "totals": ("tags", ()),
    "names": ("users", ("us",)),
    "pages": ("pages", ("gap", "garv", "in")),
    "titles": ("pages", ("drv", "in")),
    "revids": ("pages", ("rv", "in")),
    "targets": ("pages", ()),
    "protected": ("protectedtitles", ("pt",)),
}


@dataclass
class Job:
    kind: str
    parameters: dict[str, str]
    # `whole` reads a list, `news` its end, `lap` the next stretch of it, `again` some rows, and `probe`
    # asks whether one is still withheld.
    purpose: str
    continuation: dict[str, str] = field(default_factory=dict)
    requests_left: int | None = None
    # While a fault is narrowed down: the most rows to ask for, the properties to leave out, and the rows passed over.
    rows: int | None = None
    without: list[str] = field(default_factory=list)
    skipped: int = 0

    @property
    def has_a_limit(self) -> bool:
        return any(name.endswith("limit") for name in self.parameters)

    @property
    def properties(self) -> list[str]:
        return [each for name, value in self.parameters.items() if name.endswith("prop") for each in value.split("|")]

    @property
    def request(self) -> dict[str, str]:
        asked = self.parameters | self.continuation
        for name, value in self.parameters.items():
            if name.endswith("limit") and self.rows:
                asked[name] = str(self.rows)
            elif name.endswith("prop"):
                asked[name] = "|".join(each for each in value.split("|") if each not in self.without)
        return asked

    @property
    def module(self) -> str:
        return KINDS[self.kind][0]

    def continuation_in(self, answer: Item) -> dict[str, str]:
        given = answer.get("continue", {})
        return {name: str(value) for name, value in given.items() if name.startswith(KINDS[self.kind][1])}


def request_for(jobs: list[Job]) -> dict[str, str]:
    lists = "|".join(each.module for each in jobs if each.module != "pages")
    parameters = {"list": lists} if lists else {}
    for each in jobs:
        parameters |= each.request
    return parameters | {"curtimestamp": "1"}


@dataclass(frozen=True)
class Questions:
    """The parameters of each kind of job, for an account with some rights. Old versions ignore what they lack."""

    sees_deleted_summaries: bool

    def whole_list(self, kind: str) -> dict[str, str]:
        return {
            "log": {
                "leprop": "ids|title|type|user|userid|timestamp|comment|details",
                "ledir": "newer",
                "lelimit": "max",
            },
            "revisions": self._revisions("arv", is_deleted=False) | {"arvdir": "newer", "arvlimit": "max"},
            "deleted": self._revisions("adr", is_deleted=True) | {"adrdir": "newer", "adrlimit": "max"},
            "accounts": {"auprop": "registration|groups|implicitgroups", "aulimit": "max"},
            "blocks": {"bkprop": "id|user|userid|timestamp|expiry|flags", "bkshow": "account", "bklimit": "max"},
        }[kind]

    def pages_in(self, namespace: int) -> Job:
        parameters = {"generator": "allpages", "gapnamespace": str(namespace), "gaplimit": "max"} | INFO
        return Job("pages", parameters, "whole")

    def news(self, log_since: str, revisions_since: str) -> list[Job]:
        edited = {"generator": "allrevisions", "garvdir": "newer", "garvstart": revisions_since, "garvlimit": "max"}
        return [
            Job("revisions", self.whole_list("revisions") | {"arvstart": revisions_since}, "news"),
            Job("pages", edited | INFO, "news"),
            Job("totals", {"meta": "siteinfo", "siprop": "statistics", "tgprop": "hitcount", "tglimit": "max"}, "news"),
            Job("protected", {"ptprop": "timestamp|expiry|level", "ptlimit": "max"}, "news"),
            Job("log", self.whole_list("log") | {"lestart": log_since}, "news"),
        ]

    def again(self, queue: str, items: list[str], has_deleted: bool) -> Job:
        listed = "|".join(items)
        deleted = self._revisions("drv", is_deleted=True) | {"drvlimit": "max", "prop": "info|deletedrevisions"}
        of_pages = self._revisions("rv", is_deleted=False) | INFO | {"prop": "info|revisions"}
        kind, parameters = {
            "titles": ("titles", {"titles": listed} | INFO | (deleted if has_deleted else {})),
            "revids": ("revids", {"revids": listed} | of_pages),
            "history": ("revids", dict([listed.partition("=")[::2]]) | of_pages | {"rvlimit": "max"}),
            "targets": ("targets", {"pageids": "|".join(each.partition(":")[0] for each in items), "redirects": "1"}),
            "names": ("names", {"ususers": listed, "usprop": "registration|groups|implicitgroups|groupmemberships"}),
            "blocked": ("blocks", self.whole_list("blocks") | {"bkusers": listed}),
            "log_title": ("log", self.whole_list("log") | {"letitle": listed}),
            "log_time": ("log", self.whole_list("log") | {"lestart": listed, "leend": listed}),
        }[queue]
        return Job(kind, parameters, "again")

    def _revisions(self, prefix: str, is_deleted: bool) -> dict[str, str]:
        has_summary = self.sees_deleted_summaries or not is_deleted
        return {f"{prefix}prop": REVISION + ("|comment" if has_summary else ""), f"{prefix}slots": "main"}
