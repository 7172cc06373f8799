"""Learns how a wiki reads links from today's redirects, whose targets MediaWiki has parsed and the source states."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from mwhistory.load.reconcile.prefixes import with_name
from mwhistory.mediawiki.namespaces import Prefixes, underscored
from mwhistory.mediawiki.redirects import link_in, word_of
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.titles import PREFIXED, Target, usual_interwikis

INTERWIKI = re.compile(r"[a-z][a-z0-9_.-]*")


class TodaysRedirect(NamedTuple):
    head: str
    model: str | None
    # From the `redirect` table, or as an export's <redirect> spells it.
    stored: Target | None
    exported: str | None


def learn_from_redirects(site: Site, redirects: Iterable[TodaysRedirect]) -> Site:
    """Adds what no siteinfo says: redirect words, interwiki prefixes, aliases of namespaces, and a dotted capital I."""
    prefixes, namespaces = Prefixes(site.namespaces), {each.namespace: each for each in site.namespaces}
    words, interwikis, local, aliases, language = {"#redirect"}, set(), set(), {}, site.language
    for head, model, stored, exported in redirects:
        words.add(word_of(head) or "#redirect")
        link = underscored((link_in(head, model) or "").partition("#")[0]).removeprefix(":")
        if not (target := stored or (exported and _as_exported(exported, link, site, prefixes))):
            continue
        found = PREFIXED.fullmatch(link)
        prefix, rest = (found[1], found[2]) if found else ("", link)
        if target.interwiki:
            interwikis.add(target.interwiki)
        elif prefix and prefix.lower() not in prefixes.numbers:
            if target.namespace and _is_spelt_as(rest, target.title):
                aliases[prefix.lower()] = prefix, target.namespace
            elif (named := prefixes.split(rest)).namespace == target.namespace and _is_spelt_as(
                named.text, target.title
            ):
                local.add(prefix.lower())
        if rest.startswith("i") and target.title.startswith("İ"):
            language = "tr"
    for name, number in aliases.values():
        namespaces[number] = with_name(namespaces.get(number), number, name.replace("_", " "))
    return replace(
        site,
        namespaces=list(namespaces.values()),
        redirect_words=site.redirect_words or sorted(words),
        interwikis=sorted({*(site.interwikis or usual_interwikis()), *interwikis}),
        local_interwikis=sorted({*site.local_interwikis, *local}),
        language=language,
    )


def _as_exported(text: str, link: str, site: Site, prefixes: Prefixes) -> Target:
    """An export writes an interwiki prefix in lower case, which on most wikis no local title can begin with."""
    namespace, title = prefixes.split(text)
    prefix, colon, rest = title.partition(":")
    cannot_be_local = 0 not in site.case_sensitive_namespaces or (link != title and link.lower() == title.lower())
    if namespace == 0 and colon and INTERWIKI.fullmatch(prefix) and cannot_be_local:
        return Target(0, rest, None, prefix)
    return Target(namespace, title)


def _is_spelt_as(typed: str, title: str) -> bool:
    return typed[1:] == title[1:]
