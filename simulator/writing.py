"""Pages whose every word has a known author: prose, lists, tables, and a script without spaces."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import accumulate, count
from pathlib import Path
from random import Random
from typing import NamedTuple
from xml.sax.saxutils import escape

SYLLABLES = [start + end for start in "bdfgklmnprstvz" for end in "aeiouä"]
LATIN = SYLLABLES + [one + other for one in SYLLABLES for other in SYLLABLES]
HAN = [chr(0x4E00 + number) for number in range(3_000)]
HEAD = """<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/"><siteinfo><dbname>{wiki}</dbname>
<base>https://{wiki}.example/wiki/Main_Page</base><namespaces><namespace key="0"/></namespaces></siteinfo>
"""


class Style(NamedTuple):
    vocabulary: list[str]
    # The fewest and the most words of a unit, which is a sentence, an item or a row.
    sizes: tuple[int, int]
    between_words: str
    unit: str
    between_units: str
    block: str = "{}"


STYLES = {
    "prose": Style(LATIN, (6, 24), " ", "{}.", " "),
    "lists": Style(LATIN, (2, 7), " ", "* [[{}]]", "\n"),
    "tables": Style(LATIN, (4, 6), " || ", "|-\n| {}", "\n", "{{|\n{}\n|}}"),
    "no spaces": Style(HAN, (10, 40), "", "{}。", ""),
}
FREQUENCIES = list(accumulate(1 / rank for rank in range(1, len(LATIN) + 1)))
# Each word with the revision that typed it.
Unit = list[tuple[str, int]]


@dataclass
class Writing:
    """One page. Its editors add, reword, delete, bring back, move, split and join."""

    style: Style
    random: Random
    blocks: list[list[Unit]] = field(default_factory=list)
    removed: list[Unit] = field(default_factory=list)
    categories: set[str] = field(default_factory=set)

    @property
    def origins(self) -> list[int]:
        return [origin for block in self.blocks for unit in block for _, origin in unit]

    @property
    def text(self) -> str:
        style = self.style
        units = (
            [style.unit.format(style.between_words.join(word for word, _ in each)) for each in block]
            for block in self.blocks
        )
        blocks = [style.block.format(style.between_units.join(each)) for each in units]
        return "\n\n".join([*blocks, *(f"[[Category:{each}]]" for each in sorted(self.categories))])

    def edit(self, revision: int) -> None:
        kinds = {
            "block": 8,
            "add": 20,
            "reword": 30,
            "delete": 8,
            "back": 3,
            "move": 5,
            "split": 3,
            "join": 3,
            "file": 6,
        }
        for kind in self.random.choices([*kinds], [*kinds.values()], k=self.random.choice([1, 1, 1, 2, 4])):
            self._change(kind if self.blocks else "block", revision)
            self.blocks = [each for each in self.blocks if each]

    def _change(self, kind: str, revision: int) -> None:
        random = self.random
        number = random.randrange(len(self.blocks) or 1)
        block = self.blocks[number] if self.blocks else []
        at = random.randrange(len(block) or 1)
        if kind == "block":
            self.blocks.insert(number, [self._words(revision, *self.style.sizes) for _ in range(random.randint(1, 5))])
        elif kind == "add":
            block.insert(at, self._words(revision, *self.style.sizes))
        elif kind == "reword":
            cut, most = random.randrange(len(block[at])), max(1, len(block[at]) // 5)
            block[at] = block[at][:cut] + self._words(revision, 1, most) + block[at][cut + random.randint(0, most) :]
        elif kind == "delete":
            self.removed.append(block.pop(at))
        elif kind == "back" and self.removed:
            block.insert(at, self.removed.pop(random.randrange(len(self.removed))))
        elif kind == "move":
            random.choice(self.blocks).insert(0, block.pop(at))
        elif kind == "split":
            self.blocks[number : number + 1] = [block[:at], block[at:]]
        elif kind == "join" and number:
            self.blocks[number - 1] += self.blocks.pop(number)
        elif kind == "file":
            self.categories ^= {f"Group_{random.randrange(5)}"}

    def _words(self, revision: int, fewest: int, most: int) -> Unit:
        vocabulary = self.style.vocabulary
        drawn = self.random.choices(
            vocabulary, cum_weights=FREQUENCIES[: len(vocabulary)], k=self.random.randint(fewest, most)
        )
        return [(word, revision) for word in drawn]


class Truth(NamedTuple):
    # Per page, the revision of each word of its last text, up to its categories.
    origins: dict[int, list[int]]
    # Each page, category, first revision and ending revision.
    spans: set[tuple[int, str, int, int | None]]


def write_history(file: Path, wiki: str, style: str, seed: int, pages: int, edits: int) -> Truth:
    """A full export. Now and then a vandal blanks a page, and the next edit reverts that."""
    random, ids, truth = Random(seed), count(1), Truth({}, set())

    def texts(page: int) -> Iterator[tuple[int, str]]:
        writing, since = Writing(STYLES[style], random), dict[str, int]()
        for step in range(edits):
            writing.edit(revision := next(ids))
            versions = [(revision, writing.text, writing.categories)]
            if step < edits - 1 and random.random() < 0.04:
                versions += [(next(ids), "LOL", set()), (next(ids), writing.text, writing.categories)]
            for revision, text, categories in versions:
                truth.spans.update((page, each, since.pop(each), revision) for each in since.keys() - categories)
                since |= dict.fromkeys(categories - since.keys(), revision)
                yield revision, text
        truth.spans.update((page, each, start, None) for each, start in since.items())
        truth.origins[page] = writing.origins

    write_export(file, wiki, ((page, texts(page)) for page in range(1, pages + 1)))
    return truth


def write_export(file: Path, wiki: str, pages: Iterator[tuple[int, Iterator[tuple[int, str]]]]) -> None:
    with file.open("w", encoding="utf-8") as out:
        out.write(HEAD.format(wiki=wiki))
        for page, texts in pages:
            out.write(f"<page><title>Page {page}</title><ns>0</ns><id>{page}</id>\n")
            parent = ""
            for revision, text in texts:
                time, author = datetime(2020, 1, 1) + timedelta(minutes=revision), 1 + revision * 7 % 23
                data = text.encode()
                out.write(
                    f"<revision><id>{revision}</id>{parent}<timestamp>{time:%Y-%m-%dT%H:%M:%SZ}</timestamp>"
                    f"<contributor><username>Editor {author}</username><id>{author}</id></contributor>"
                    f'<text bytes="{len(data)}">{escape(text)}</text>'
                    f"<sha1>{hashlib.sha1(data).hexdigest()}</sha1></revision>\n"
                )
                parent = f"<parentid>{revision}</parentid>"
            out.write("</page>\n")
        out.write("</mediawiki>\n")
