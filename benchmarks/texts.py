"""--text: how many words get their true revision, what it costs on a real history, and its memory on large ones."""

import os
import resource
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from random import Random
from statistics import median
from sys import executable

from benchmarks.measure import MWHISTORY, measure, require
from mwhistory.home.folder import Home
from mwhistory.load.loader import Request, load
from mwhistory.queries.published import Published
from mwhistory.system.decoding.streams import members
from simulator.writing import LATIN, STYLES, Truth, write_export, write_history

WIKIWHO = """
import sys
from lxml import etree
from WikiWho.wikiwho import Wikiwho
for _, page in etree.iterparse(sys.argv[1], tag="{*}page"):
    Wikiwho(page.findtext("{*}title")).analyse_article(
        {"revid": each.findtext("{*}id"), "timestamp": "", "*": each.findtext("{*}text") or ""}
        for each in page.iterfind("{*}revision")
    )
    page.clear()
"""


def load_writings(home: Home, folder: Path, pages: int, snapshot: str) -> dict[str, Truth]:
    truths = {}
    for style in STYLES:
        wiki = style.replace(" ", "_")
        truths[wiki] = write_history(file := folder / f"{wiki}.xml", wiki, style, 1, pages, 120)
        load(home, Request([str(file)], snapshot=snapshot, text=True))
    return truths


def score_words(published: Published, wiki: str, truth: Truth) -> tuple[float, float]:
    """The percent of words with their true revision, and of category spans that are given and true."""
    given: dict[int, list[int]] = {}
    for run in published.records(
        "from mediawiki_authorship where wiki_db = $wiki order by page_id, position", wiki=wiki
    ):
        given.setdefault(run["page_id"], []).extend([run["revision_id"]] * run["words"])
    right = sum(
        one == other for page, true in truth.origins.items() for one, other in zip(true, given[page], strict=False)
    )
    sql = "select page_id, target_title, start_revision_id, end_revision_id from mediawiki_link_history"
    spans = set(published.execute(f"{sql} where wiki_db = $wiki and kind = 'category'", {"wiki": wiki}).fetchall())
    return 100 * right / sum(map(len, truth.origins.values())), 100 * len(spans & truth.spans) / len(
        spans | truth.spans
    )


def words(folder: Path) -> None:
    truths = load_writings(home := Home(folder / "home"), folder, 20, "2020-12")
    measure(*MWHISTORY, "build", home=home.root)
    print(f"\n{'percent right':<16}{'words':>8}{'categories':>12}")
    for wiki, truth in truths.items():
        print("{:<16}{:8.2f}{:12.2f}".format(wiki, *score_words(Published.open(None, home=home), wiki, truth)))


def real_texts(folder: Path) -> None:
    """DUMP names a full history. WikiWho is compared if it is installed."""
    if not (dump := os.environ.get("DUMP")):
        return print("\nreal_texts is left out. Name a full XML history with DUMP=PATH.")
    with (xml := folder / "history.xml").open("wb") as file:
        for _, stream in members(Path(dump)):
            file.writelines(iter(lambda: stream.read(1 << 20), b""))  # noqa: B023
    measure(*MWHISTORY, "build", home=folder / "so that the project is parsed")
    # The difference of two noisy times is noisier still, so each is the median of three.
    runs = [
        [_cpu(*MWHISTORY, "run", xml, *more, home=folder / f"home{len(more)}-{turn}") for more in ([], ["--text"])]
        for turn in range(3)
    ]
    plain, with_texts = map(median, zip(*runs, strict=True))
    grown = Home(folder / "home1-0").disk_bytes() - Home(folder / "home0-0").disk_bytes()
    print(
        f"\n{xml.stat().st_size / 1e6:,.0f} MB of XML: {plain:.1f} CPU s, and {with_texts - plain:.1f} more with --text"
    )
    print(f"  the home grows by {grown / xml.stat().st_size:.1%} of the XML", flush=True)
    if find_spec("WikiWho"):
        theirs = _cpu(executable, "-c", WIKIWHO, xml)
        print(f"  WikiWho: {theirs:.1f} CPU s; ratio {(with_texts - plain) / theirs:.3f}")


def long_texts(folder: Path) -> None:
    """Texts of 50 kB, with 2g. REVISIONS sets the length of the long page."""
    longest = int(os.environ.get("REVISIONS") or 100_000)
    for pages, revisions in ((1, longest // 10), (1, longest), (400, longest // 1_000)):
        write_export(
            xml := folder / "history.xml",
            "longwiki",
            ((page, _edited(page, revisions)) for page in range(1, pages + 1)),
        )
        cost = measure(
            *MWHISTORY, "run", xml, "--text", home=(home := folder / f"{pages}-{revisions}"), MWHISTORY_MEMORY="2g"
        )
        (found,) = Published.open(None, home=Home(home)).records(
            "select count(words) as known from mediawiki_revision_words"
        )
        require(found["known"], pages * revisions, "revisions whose words are known")
        print(f"{pages:>4} pages of {revisions:>7,} revisions, {xml.stat().st_size / 1e9:.1f} GB: {cost}", flush=True)


def _edited(page: int, revisions: int) -> Iterator[tuple[int, str]]:
    random = Random(page)
    lines = [[" ".join(random.choices(LATIN, k=16)) + " [[Heron]]. " for _ in range(5)] for _ in range(108)]
    texts = ["".join(each) for each in lines]
    for number in range(revisions):
        line, at = lines[place := random.randrange(len(lines))], random.randrange(5)
        words = line[at].split(" ")
        words[random.randrange(16)] = random.choice(LATIN)
        line[at] = " ".join(words)
        texts[place] = "".join(line)
        yield (page - 1) * revisions + number + 1, "\n\n".join(texts)


def _cpu(*command: object, home: Path | None = None) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    measure(*command, home=home)
    return used() - before
