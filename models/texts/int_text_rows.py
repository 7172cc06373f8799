"""Goes forward through each page's texts: one row per revision, per run of its last text, and per span of a link."""

from functools import partial
from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.mediawiki.links import LinkRules
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.reconstruct.batches.texts import SCHEMA, text_batches

# A row may hold megabytes of text.
ROWS_AT_ONCE = 2_000


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    engine, evidence = Engine.current, dbt.ref("int_text_evidence")
    wikis = engine.rows(dbt.source("mediawiki", "wiki").filter("has_words"))
    namespaces = engine.rows(dbt.source("mediawiki", "namespace")) if wikis else []

    def rules_of(wiki: dict[str, Any]) -> LinkRules:
        if wiki["link_rules"]:
            return LinkRules.of_json(wiki["link_rules"])
        own = [each for each in namespaces if each["wiki_db"] == wiki["wiki_db"]]
        return LinkRules(Site(namespaces=[Namespace._make(row[name] for name in Namespace._fields) for row in own]))

    kinds = {kind: evidence.filter(f"kind = '{kind}'") for kind in ("page", "revision", "texts")}
    function = partial(text_batches, rules={each["wiki_db"]: rules_of(each) for each in wikis})
    return engine.map_components(kinds, function, SCHEMA, ROWS_AT_ONCE)
