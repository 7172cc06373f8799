"""`mwhistory load` against iterating the same file with mwxml and mwsql, and its memory at ten times the size."""

import bz2
import gzip
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from statistics import median
from sys import executable

from benchmarks.measure import MWHISTORY, measure, require
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.load.xml.contents import base36_sha1
from simulator.story import WORDS

ITERATE_XML = (
    "import mwxml, sys\nfor page in mwxml.Dump.from_file(open(sys.argv[1], 'rb')):\n for revision in page: pass"
)
BARE_PARSE = """
import bz2, gzip, sys
from lxml import etree
for path in sys.argv[1:]:
    for _, element in etree.iterparse((gzip if path.endswith("gz") else bz2).open(path), tag="{*}page"):
        element.clear()
"""
ITERATE_SQL = "import mwsql, sys\nfor row in mwsql.Dump.from_file(sys.argv[1]).rows(): pass"
COLUMNS = "id page comment_id actor timestamp minor_edit deleted len parent_id sha1 comment".split()


def revisions(count: int, first: int = 1) -> Iterator[tuple[int, str, str]]:
    random = Random(1)
    hashes = [base36_sha1(str(number)) for number in range(1_000)]
    for number in range(first, first + count):
        yield number, f"{number:08}{hashes[number % 1_000][8:]}", " ".join(random.choices(WORDS, k=4))


def stub_xml(count: int, text: str = "", first: int = 1) -> Iterator[str]:
    yield '<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/"><siteinfo><dbname>w</dbname><namespaces/></siteinfo>\n'
    for number, sha1, comment in revisions(count, first):
        if number % 10 == 1:
            yield f"  <page>\n    <title>Page {number}</title>\n    <ns>0</ns>\n    <id>{number}</id>\n"
        yield f"""    <revision>
      <id>{number}</id>
      <parentid>{number - 1}</parentid>
      <timestamp>2024-01-02T03:04:05Z</timestamp>
      <contributor>
        <username>Editor {number % 999}</username>
        <id>{number % 999}</id>
      </contributor>
      <comment>{comment}</comment>
      <origin>{number}</origin>
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="{len(text) or 99}" sha1="{sha1}" id="{number}">{text}</text>
      <sha1>{sha1}</sha1>
    </revision>\n"""
        if number % 10 == 0:
            yield "  </page>\n"
    yield "</mediawiki>\n"


def text_xml(count: int) -> Iterator[str]:
    return stub_xml(count, "A [[heron]] stands in the marsh near Sévérac.&lt;ref&gt;Birds, p. 12&lt;/ref&gt;\n" * 40)


def sql(count: int) -> Iterator[str]:
    yield "CREATE TABLE `revision` (\n" + ",\n".join(f"  `rev_{name}` blob NOT NULL" for name in COLUMNS) + "\n);\n"
    for number, sha1, comment in revisions(count):
        row = (
            f"({number},{number // 10 + 1},{number},{number % 999},"
            f"'20240102030405',0,0,99,{number - 1},'{sha1}','{comment}')"
        )
        yield ("INSERT INTO `revision` VALUES " if number % 10_000 == 1 else ",") + row + ";\n" * (number % 10_000 == 0)


def loading(folder: Path) -> None:
    (pages := folder / "page.sql").write_text("CREATE TABLE `page` (`page_id` int, `page_namespace` int);")
    cases: list[tuple[str, Callable[[int], Iterator[str]], int, str, list[Path]]] = [
        ("stub XML", stub_xml, 400_000, ITERATE_XML, []),
        ("full-text XML", text_xml, 200_000, ITERATE_XML, []),
        ("SQL", sql, 4_000_000, ITERATE_SQL, [pages]),
    ]
    for name, write, count, iterate, more in cases:
        costs, path = [], folder / "dump"
        for size in (count // 10, count):
            with path.open("w", encoding="utf-8") as file:
                file.writelines(write(size))
            costs.append(measure(*MWHISTORY, "load", path, *more, "--wiki", "w", home=folder / "home"))
        other = measure(executable, "-c", iterate, path)
        print(f"\n{name}, {count:,} revisions, {path.stat().st_size / 1e6:,.0f} MB")
        print(f"  {'load a tenth':<14}{costs[0]}\n  {'load':<14}{costs[1]}\n  {iterate[7:12]:<14}{other}")
        print(
            f"  times as fast: {other.seconds / costs[1].seconds:.2f}; "
            f"memory at ten times: {costs[1].peak_megabytes / costs[0].peak_megabytes:.2f}",
            flush=True,
        )


def stubs(folder: Path) -> None:
    """A compressed stub history, in one file and in four, against a bare parse of the same files."""
    for suffix, parts, count in ((".gz", 1, 1_000_000), (".gz", 4, 1_000_000), (".bz2", 1, 200_000)):
        paths = [folder / f"stub-{part}.xml{suffix}" for part in range(parts)]
        for part, path in enumerate(paths):
            with gzip.open(path, "wt", 4) if suffix == ".gz" else bz2.open(path, "wt") as file:
                file.writelines(stub_xml(count // parts, first=part * count // parts + 1))
        print(f"\nA stub history of {count:,} revisions, in {parts} {suffix}")
        ratios = []
        for turn in range(3):
            bare, home = measure(executable, "-c", BARE_PARSE, *paths), folder / f"home{suffix}{parts}-{turn}"
            cost = measure(*MWHISTORY, "load", *paths, "--wiki", "w", home=home)
            require(read_loads(Home(home), "2024-01")["w"].revisions, count, "revisions loaded")
            print(f"  {'bare parse':<14}{bare}\n  {'load':<14}{cost}", flush=True)
            ratios.append(cost.seconds / bare.seconds)
        print(f"  median ratio: {median(ratios):.2f}", flush=True)
