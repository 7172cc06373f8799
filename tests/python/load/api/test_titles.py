"""Generated titles, against a real MediaWiki."""

import json
from random import Random

import httpx
import pytest

from mwhistory.mediawiki.redirects import Redirects
from mwhistory.mediawiki.siteinfo import site_of

PIECES = [
    "a", "i", "ı", "é", "я", "Heron", "2001:db8::a", "::1", "192.000.02.1", "/24",
    " ", "_", ":", ": ", " :", "#", "/", "./", "..",
    "talk:", "User:", "user talk:", "Media:", "Image:", "Special:", "Logout", "MyPage", "wikt:", "Wikipedia:", "here:",
    "Template:", "%41", "%", "&amp;", "&#x5b;", "&x;", "~~~", "\u200e", "\u00a0", "<", "x" * 130,
]  # fmt: skip
READ = """<?php
require getenv('MW_INSTALL_PATH') . '/maintenance/Maintenance.php';
class Targets extends Maintenance {
    public function execute() {
        $found = array_map(function ($text) {
            $title = (new WikitextContent($text))->getRedirectTarget();
            return !$title ? null : [
                $title->getNamespace(), $title->getDBkey(),
                $title->getFragment() ?: null, $title->getInterwiki() ?: null
            ];
        }, json_decode(stream_get_contents(STDIN)));
        file_put_contents($this->getArg(0), json_encode($found));
    }
}
$maintClass = Targets::class;
require RUN_MAINTENANCE_IF_MAIN;
"""


@pytest.mark.parametrize("settings", ["", "$wgLanguageCode = 'tr';", "$wgCapitalLinks = false;"])
def test_a_redirects_target_is_mediawikis(new_wiki, tmp_path, settings):
    new_wiki.configure(f"$wgLocalInterwikis = ['here']; {settings}")
    new_wiki.sql(
        "; ".join(
            f"insert into interwiki values ('{each}', 'http://{each}.example/$1', '', '', 0, 0)"
            for each in ("wikt", "here")
        )
    )
    asked = "action=query&meta=siteinfo&format=json&siprop=general|namespaces|namespacealiases|magicwords|interwikimap"
    site = site_of(httpx.get(f"{new_wiki.url}/api.php?{asked}", timeout=60).json()["query"])
    dice = Random(1)
    texts = sorted({f"#REDIRECT [[{''.join(dice.choices(PIECES, k=dice.randint(1, 4)))}]]" for _ in range(6_000)})
    (script := tmp_path / "targets.php").write_text(READ)
    new_wiki.script(str(script), str(tmp_path / "found.json"), given=json.dumps(texts))
    right = json.loads((tmp_path / "found.json").read_text())
    rules = Redirects(site.title_parser(), site.redirect_words)
    found = [(target := rules.target_of(each, "wikitext")) and list(target) for each in texts]
    wrong = [str(each) for each in zip(texts, found, right, strict=True) if each[1] != each[2]]
    assert not wrong, "\n".join([str(len(wrong)), *wrong[:: len(wrong) // 12 + 1]])
    assert sum(map(bool, right)) > 1_500
