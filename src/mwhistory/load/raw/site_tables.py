"""Writes the two raw tables that describe a wiki rather than copy it."""

import re

from mwhistory.load.checks.coverage import Coverage
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.namespaces import Namespace, canonical_namespaces
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.system.errors import BadInput


def checked_wiki_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise BadInput(
            f"{name!r} cannot name a wiki. Give --wiki a name of letters, digits, _, - and dots, such as mywiki."
        )
    return name


def write_site_tables(writer: RawWriter, site: Site, coverage: Coverage, link_rules: str | None = None) -> None:
    listed = {each.namespace: each for each in canonical_namespaces() + site.namespaces}
    writer.write_rows("namespace", list(Namespace._fields), sorted(listed.values()))
    writer.write_rows(
        "wiki",
        ["hostname", "temporary_names", "link_rules", *Coverage._fields],
        [(site.hostname, site.temporary_names, link_rules, *coverage)],
    )
