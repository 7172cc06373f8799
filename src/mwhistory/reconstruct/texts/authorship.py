"""Follows the words of one page through its texts.

Only lines that changed are looked at. A line or a sentence that was there before gets its words back. Any other
sentence is compared with those that left its place, and with those that had three of its words in a row. The words
that are left are new.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from sys import intern
from typing import Any, NamedTuple, TypeVar

from rapidfuzz.distance import Indel, Postfix, Prefix

from mwhistory.mediawiki.words import words_in

# A page past either limit is too costly. The second counts each version of each sentence once.
MOST_WORDS_TYPED, MOST_WORDS_KEPT = 2_000_000, 20_000_000
# Comparing takes memory for each pair of lines, or of words.
MOST_PAIRS_OF_LINES, LONGEST_SENTENCE = 25_000_000, 8_000
# How many sentences of each kind a new one is compared with, and how many of the same text are tried.
NEIGHBOURS, LIKE_SENTENCES, VARIANTS = 6, 3, 50
# So many words in a row are not the same by chance.
TELLING_RUN = 6
SHORTEST_TO_RETURN = 3
SENTENCE = re.compile(r"(?:[^.!?。！？]++|[.!?](?! ))*+.? ?")
STRETCH = re.compile(rf".{{1,{LONGEST_SENTENCE}}}(?:[ |,。、]|$)|[^ |,。、]+")
UNMATCHED = -1


class TooCostly(Exception):
    pass


class Sentence(NamedTuple):
    text: str
    words: tuple[int, ...]


Line = tuple[Sentence, ...]
Variant = TypeVar("Variant")


class Change(NamedTuple):
    # The sentences that came and left, in order, and their words that did.
    came: list[Sentence]
    left: list[Sentence]
    added: range
    restored: set[int]
    removed: set[int]


class _Open(NamedTuple):
    """A changed line that was never there before, and the sentences that left its place."""

    place: int
    texts: list[str]
    sentences: list[Sentence | None]
    neighbours: list[Sentence]


class Authorship:
    def __init__(self) -> None:
        self.origins: list[int] = []
        self.spellings: list[str] = []
        self.present: set[int] = set()
        self._texts: list[str] = []
        self._lines: list[Line] = []
        self._kept = 0
        # What has left, with the latest last. Lines and runs of three words are known by their hashes.
        self._past_lines: dict[int, dict[int, Line]] = {}
        self._past_sentences: dict[str, dict[int, Sentence]] = {}
        self._by_run: dict[int, Sentence] = {}
        self._not_indexed: dict[int, Sentence] = {}

    @property
    def words(self) -> list[int]:
        """Those of the latest text, in order."""
        return [word for line in self._lines for sentence in line for word in sentence.words]

    def read(self, text: str, origin: int) -> Change:
        texts, typed = text.split("\n"), len(self.origins)
        lines: list[Line] = []
        hunks: list[list[Sentence]] = []
        changed: list[tuple[int, list[Sentence]]] = []
        done = 0
        for start, end, first, last in _hunks(self._texts, texts):
            lines += self._lines[done:start] + [()] * (last - first)
            neighbours, done = self._take_out(start, end), end
            changed += [(place, neighbours) for place in range(first, last)]
            hunks.append(neighbours)
        self._texts, self._lines = texts, lines + self._lines[done:]
        left = [*chain.from_iterable(hunks)]
        gone = set(chain.from_iterable(each.words for each in left))
        self._fill(changed, hunks, gone, origin)
        if len(self.origins) > MOST_WORDS_TYPED or self._kept > MOST_WORDS_KEPT:
            raise TooCostly
        came = [each for place, _ in changed for each in self._lines[place] if each.words]
        words, added = set(chain.from_iterable(each.words for each in came)), range(typed, len(self.origins))
        return Change(came, left, added, (words - gone).difference(added), gone - words)

    def _take_out(self, start: int, end: int) -> list[Sentence]:
        sentences = []
        # Backward, so that of equal ones the first is the first to come back.
        for text, line in zip(reversed(self._texts[start:end]), reversed(self._lines[start:end]), strict=True):
            if with_words := [each for each in reversed(line) if each.words]:
                _remember(self._past_lines.setdefault(hash(text), {}), line)
            for each in with_words:
                self.present.difference_update(each.words)
                _remember(self._past_sentences.setdefault(each.text, {}), each)
            sentences += with_words
        return sentences[::-1]

    def _fill(
        self, changed: list[tuple[int, list[Sentence]]], hunks: list[list[Sentence]], gone: set[int], origin: int
    ) -> None:
        """The surer a way, the sooner it takes its words."""
        new: list[_Open] = []
        for place, neighbours in changed:
            if not self._texts[place]:
                continue
            variants = self._past_lines.get(hash(self._texts[place]), {})
            for line in islice(reversed(variants.values()), VARIANTS):
                if all(self.present.isdisjoint(each.words) for each in line):
                    self._lines[place] = variants.pop(id(line))
                    self.present.update(*(each.words for each in line))
                    break
            else:
                new.append(_Open(place, _sentences(self._texts[place]), [], neighbours))
        for each in new:
            each.sentences.extend(self._known(text, gone) for text in each.texts)
        for neighbours in hunks:
            neighbours[:] = [each for each in reversed(neighbours) if not self.present.issuperset(each.words)]
            self._not_indexed.update(zip(map(id, neighbours), neighbours, strict=True))
        for place, texts, sentences, neighbours in new:
            self._lines[place] = tuple(
                known or self._compared(text, neighbours, gone, origin)
                for text, known in zip(texts, sentences, strict=True)
            )
            self._kept += len(texts)

    def _known(self, text: str, gone: set[int]) -> Sentence | None:
        if not (variants := self._past_sentences.get(text)):
            return None
        for each in islice(reversed(variants.values()), VARIANTS):
            is_telling = len(each.words) >= SHORTEST_TO_RETURN or each.words[0] in gone
            if is_telling and self.present.isdisjoint(each.words):
                self.present.update(each.words)
                return variants.pop(id(each))
        return None

    def _compared(self, text: str, neighbours: list[Sentence], gone: set[int], origin: int) -> Sentence:
        """`neighbours` has the next one last, and loses those that are used up or passed."""
        spellings = words_in(text)
        words = [UNMATCHED] * len(spellings)
        like = self._like(spellings) if self._by_run or self._not_indexed else []
        if spellings and (neighbours or like):
            near = neighbours[: -NEIGHBOURS - 1 : -1]
            candidates = near + [each for each in like if each not in near]
            while UNMATCHED in words and (found := self._likest(spellings, words, candidates, near, gone)):
                best, pairs = found
                for at, word in pairs:
                    words[at] = word
                self.present.update(word for _, word in pairs)
                if best in near and best in neighbours[-NEIGHBOURS:]:
                    del neighbours[len(neighbours) - neighbours[::-1].index(best) :]
            while neighbours and self.present.issuperset(neighbours[-1].words):
                neighbours.pop()
        numbers = count(typed := len(self.origins))
        if words.count(UNMATCHED) == len(words):
            self.spellings += map(intern, spellings)
            known = tuple(range(typed, len(self.spellings)))
        else:
            self.spellings += [intern(each) for each, word in zip(spellings, words, strict=True) if word == UNMATCHED]
            known = tuple([next(numbers) if word == UNMATCHED else word for word in words])
        self.origins += [origin] * (len(self.spellings) - typed)
        self.present.update(known)
        self._kept += len(known)
        return Sentence(text, known)

    def _like(self, spellings: list[str]) -> list[Sentence]:
        """The sentences that have left and share the most runs of three words with this one."""
        if len(spellings) < SHORTEST_TO_RETURN:
            return []
        for each in self._not_indexed.values():
            self._by_run.update(dict.fromkeys(_runs([*map(self.spellings.__getitem__, each.words)]), each))
        self._not_indexed.clear()
        found = [*filter(None, map(self._by_run.get, _runs(spellings)))]
        by_id = dict(zip(map(id, found), found, strict=True))
        if len(by_id) <= LIKE_SENTENCES:
            return [*by_id.values()]
        return [by_id[key] for key, _ in Counter(map(id, found)).most_common(LIKE_SENTENCES)]

    def _likest(
        self, spellings: list[str], words: list[int], candidates: list[Sentence], near: list[Sentence], gone: set[int]
    ) -> tuple[Sentence, list[tuple[int, int]]] | None:
        """The candidate that accounts for most of the unmatched words, with each one's place and word."""
        places = [at for at, word in enumerate(words) if word == UNMATCHED]
        wanted, best, most = [spellings[at] for at in places], None, 0
        for each in candidates:
            free = [word for word in each.words if word not in self.present]
            if len(free) <= most or len(free) * len(wanted) > MOST_PAIRS_OF_LINES:
                continue
            offered = [*map(self.spellings.__getitem__, free)]
            if (shared := Indel.similarity(offered, wanted) // 2) <= most:
                continue
            blocks = [block for block in Indel.editops(offered, wanted).as_matching_blocks() if block.size]
            longest, is_whole = max(block.size for block in blocks), len(wanted) == len(words)
            if each in near and is_whole:
                is_it = 2 * shared >= min(len(free), len(wanted)) and (longest > 1 or 4 * shared >= len(wanted))
            elif gone.issuperset(free):
                is_it = 2 * shared >= min(len(free), len(wanted)) and longest >= SHORTEST_TO_RETURN
            else:
                is_it = 3 * shared >= 2 * max(len(free), len(wanted)) and shared >= SHORTEST_TO_RETURN + 1
            kept = blocks if is_it else [block for block in blocks if block.size >= TELLING_RUN]
            if (matched := sum(block.size for block in kept)) > most:
                pairs = [(places[b + at], free[a + at]) for a, b, size in kept for at in range(size)]
                best, most = (each, pairs), matched
        return best


def _remember(variants: dict[int, Variant], latest: Variant) -> None:
    variants.pop(id(latest), None)
    variants[id(latest)] = latest


def _hunks(old: list[str], new: list[str]) -> Iterator[tuple[int, int, int, int]]:
    """Each stretch of old lines, with the stretch of new lines that took its place."""
    head = Prefix.similarity(old, new)
    tail = Postfix.similarity(old[head:], new[head:])
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    blocks: Sequence[Any] = [(len(old), len(new), 0)]
    if 1 < len(old) * len(new) <= MOST_PAIRS_OF_LINES:
        blocks = Indel.editops(old, new).as_matching_blocks()
    start = first = 0
    for end, last, size in blocks:
        # An empty line is no landmark: it would part a paragraph from its new version.
        if size == 0 or any(old[end : end + size]):
            if (start, first) != (end, last):
                yield head + start, head + end, head + first, head + last
            start, first = end + size, last + size


def _sentences(line: str) -> list[str]:
    found = SENTENCE.findall(line)[:-1]
    if len(line) > LONGEST_SENTENCE:
        found = [stretch for each in found for stretch in STRETCH.findall(each)]
    return [*map(str.strip, found)]


def _runs(spellings: Sequence[str]) -> Iterator[int]:
    return map(hash, zip(spellings, spellings[1:], spellings[2:], strict=False))
