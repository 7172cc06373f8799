"""What a wiki's API says of the wiki, and of what this account may ask."""

import re
import time
from dataclasses import dataclass

from mwhistory.load.api.answers import digits
from mwhistory.mediawiki.api import Api
from mwhistory.mediawiki.siteinfo import Site, site_of
from mwhistory.mediawiki.times import to_digits
from mwhistory.system.errors import BadInput
from mwhistory.system.http import shown

OLDEST_VERSION = (1, 27)
MANY_EDITS = 2_000_000
# With the log, the pages and the accounts, there are about this many rows for each edit.
ROWS_PER_EDIT = 2
SECONDS_PER_THOUSAND_ROWS = 1.5
RIGHTS_THAT_SHOW_MORE = {"deletedhistory", "suppressionlog"}


@dataclass(frozen=True)
class ApiSite:
    site: Site
    rights: frozenset[str]
    edits: int
    time: str

    @classmethod
    def ask(cls, api: Api, reads_texts: bool = False) -> "ApiSite":
        parts = (
            "general|namespaces|namespacealiases|statistics|autocreatetempuser"
            + "|magicwords|interwikimap" * reads_texts
        )
        answer = api.query({"meta": "siteinfo|userinfo", "siprop": parts, "uiprop": "rights", "curtimestamp": "1"})
        try:
            query = answer["query"]
            version = re.search(r"(\d+)\.(\d+)", query["general"].get("generator", ""))
            found = cls(
                site_of(query), frozenset(query["userinfo"].get("rights", ())),
                int(query.get("statistics", {}).get("edits", 0)),
                digits(answer.get("curtimestamp")) or to_digits(int(time.time())),
            )  # fmt: skip
        except (LookupError, TypeError, ValueError, AttributeError):
            raise BadInput(
                f"{shown(api.url)} gives no siteinfo, so it is no MediaWiki API. Check the address."
            ) from None
        if version and tuple(map(int, version.groups())) < OLDEST_VERSION:
            raise BadInput(
                f"{shown(api.url)} is MediaWiki {version[0]}, and only from 1.27 on does the API list all revisions. "
                "Use an XML dump."
            )
        return found

    @property
    def signature(self) -> list[str]:
        return [self.site.wiki_db or "", *sorted(self.rights & RIGHTS_THAT_SHOW_MORE)]

    @property
    def rows_per_request(self) -> int:
        return 5_000 if "apihighlimits" in self.rights else 500

    @property
    def names_per_request(self) -> int:
        return self.rows_per_request // 10

    def namespaces(self, among: set[int]) -> list[int]:
        return [each.namespace for each in self.site.namespaces if each.namespace in among and each.namespace >= 0]

    def size_note(self, delay: float) -> str | None:
        if self.edits < MANY_EDITS:
            return None
        rows = self.edits * ROWS_PER_EDIT
        hours = (rows / 1_000 * SECONDS_PER_THOUSAND_ROWS + rows / self.rows_per_request * delay) / 3_600
        is_wikimedia = re.search(r"(^|\.)(wik[a-z]+|mediawiki)\.org$", self.site.hostname or "")
        dumps = f"See https://dumps.wikimedia.org/{self.site.wiki_db}/" if is_wikimedia else "Ask its operator for one"
        return (
            f"This wiki has {self.edits:,} edits: about {rows // self.rows_per_request:,} requests, which will take "
            f"roughly {f'{hours / 24:,.0f} days' if hours > 48 else f'{hours:.0f} hours'}. A dump is far quicker. "
            f"{dumps}. You can stop with Ctrl-C: the fetch resumes where it stopped."
        )
