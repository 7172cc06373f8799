"""What stands in double braces and is no template: the magic words of MediaWiki and of its usual extensions."""

_OF_A_TITLE = (
    "pagename fullpagename basepagename rootpagename subpagename subjectpagename articlepagename talkpagename "
    "namespace talkspace subjectspace articlespace"
).split()
_OF_A_TIME = (
    "year month month1 month2 monthname monthnamegen monthabbrev day day2 dow dayname time hour week timestamp"
).split()
# In capitals on a page. Most also take an argument after a colon.
VARIABLES = {
    *(name + ending for name in _OF_A_TITLE for ending in ("", "e")),
    *(start + name for start in ("current", "local") for name in _OF_A_TIME),
    *(f"revision{each}" for each in "id day day2 month month1 year timestamp user size".split()),
    *(f"numberof{each}" for each in "articles files users activeusers pages admins edits".split()),
    *"! = namespacenumber sitename currentversion directionmark dirmark contentlanguage contentlang".split(),
    *"pagelanguage userlanguage cascadingsources".split(),
}
IN_ANY_CASE = {"server", "servername", "scriptpath", "stylepath", "articlepath", "pageid"}
FUNCTIONS = {
    *"ns nse urlencode lcfirst ucfirst lc uc localurl localurle fullurl fullurle canonicalurl canonicalurle".split(),
    *"formatnum grammar gender plural bidi padleft padright anchorencode filepath int special speciale tag".split(),
    *"defaultsort defaultsortkey defaultcategorysort displaytitle pagesincategory pagesincat pagesize".split(),
    *"protectionlevel protectionexpiry numberingroup numingroup pagesinnamespace pagesinns subst".split(),
    *"noexternallanglinks shortdesc".split(),
}
# These come before a template's name.
MODIFIERS = {"safesubst", "msg", "msgnw", "raw"}
KNOWN = VARIABLES | IN_ANY_CASE | FUNCTIONS | MODIFIERS
