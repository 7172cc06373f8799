import pytest

from mwhistory.mediawiki.namespaces import Prefixes, canonical_namespaces
from mwhistory.mediawiki.redirects import Redirects
from mwhistory.mediawiki.titles import Target, TitleParser

RULES = Redirects(
    TitleParser(Prefixes(canonical_namespaces()), ["wikipedia", "help"], [], [10]), ["#REDIRECT", "#REDIRECTION"]
)
SCRIPT = '/* #REDIRECT */mw.loader.load("//w.example/index.php?title=User:Zo%C3%AB/a.js{}action=raw&ctype=js");'


@pytest.mark.parametrize(
    ("text", "target"),
    [
        (" \n#redirect : [[ grey__heron |label]] more", Target(0, "Grey_heron")),
        ("#REDIRECTION[[:category: é]]", Target(14, "É")),
        ("#REDIRECT [[a%20b &amp; c#In_winter]]", Target(0, "A_b_&_c", "In winter")),
        ("#REDIRECT [[Q&amplifier]]", Target(0, "Q&amplifier")),
        ("#REDIRECT [[e\u0301\u200e]]", Target(0, "É")),
        ("#REDIRECT [[ßeta]]", Target(0, "ßeta")),
        ("#REDIRECT [[Template:lower]]", Target(10, "lower")),
        ("#REDIRECT [[Wikipedia:talk:x]]", Target(0, "talk:x", None, "wikipedia")),
        ("#REDIRECT [[help:x]]", Target(12, "X")),
        ("#REDIRECT [[Special:RecentChanges]]", Target(-1, "RecentChanges")),
        *(
            (text, None)
            for text in [
                "<!-- -->#REDIRECT [[A]]", "#WEITERLEITUNG [[A]]", "#REDIRECT [[A\nB]]", "#REDIRECT :: [[A]]",
                "#REDIRECT [[#x]]", "#REDIRECT [[{{A}}]]", "#REDIRECT [[Special:MyPage/x]]", "#REDIRECT [[../A]]",
                "#REDIRECT [[Talk:File:A]]", "#REDIRECT [[Talk:]]", f"#REDIRECT [[{'é' * 128}]]", "# [[A]]",
            ]
        ),
    ],
)  # fmt: skip
def test_wikitext(text, target):
    assert RULES.target_of(text, "wikitext") == target


@pytest.mark.parametrize(
    ("text", "model", "target"),
    [
        (SCRIPT.format("&"), "javascript", Target(2, "Zoë/a.js")),
        (SCRIPT.format("\\u0026"), None, Target(2, "Zoë/a.js")),
        ("/* #REDIRECT */@import url(/w?title=A.css&action=raw&ctype=text/css);", "css", Target(0, "A.css")),
        (SCRIPT.format("&") + "\nalert(1);", "javascript", None),
        (SCRIPT.format("&"), "wikitext", None),
        ("#REDIRECT [[A]]", "json", None),
    ],
)
def test_other_models(text, model, target):
    assert RULES.target_of(text, model) == target
