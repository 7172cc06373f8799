"""The rows of one page in the three datasets of texts."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from mwhistory.mediawiki.links import Link, LinkReader
from mwhistory.mediawiki.words import word_spans
from mwhistory.reconstruct.texts.authorship import Authorship, Sentence, TooCostly

LASTING_REVISIONS, LONGEST_PASSAGES = 5, 1_000
BETWEEN_PASSAGES = " … "
UNKNOWN_ORIGIN, IN_A_GAP = -1, "unknown-text"
# MediaWiki looks for links in scripts and style sheets too.
WITH_LINKS = (None, "wikitext", "javascript", "css")


class Revision(NamedTuple):
    id: int
    time: int
    parent_id: int | None
    model: str | None = None


class Text(NamedTuple):
    revision: Revision
    text: str | None
    follows_a_gap: bool


@dataclass(slots=True)
class Counts:
    revision_id: int
    words: int | None = None
    added: int | None = None
    restored: int | None = None
    removed: int | None = None
    lasting: int | None = None
    surviving: int | None = None
    added_text: str | None = None
    removed_text: str | None = None


class Run(NamedTuple):
    position: int
    revision_id: int | None
    text: str
    words: int


class LinkSpan(NamedTuple):
    link: Link
    start: Revision
    end: Revision | None
    inferred_from: str | None


class PageHistory(NamedTuple):
    counts: list[Counts]
    runs: list[Run]
    links: list[LinkSpan]
    is_too_costly: bool


def with_texts(revisions: list[Revision], stored: Iterable[tuple[int, str]]) -> Iterator[Text]:
    """Both are in the order of time. A parent that the page lacks was deleted or left out, so its text is unknown."""
    ids = {each.id for each in revisions}
    texts = (each for each in stored if each[0] in ids)
    following, is_in_a_gap = next(texts, None), bool(revisions) and revisions[0].parent_id is None
    for revision in revisions:
        if following and following[0] == revision.id:
            lacks_parent = bool(revision.parent_id) and revision.parent_id not in ids
            yield Text(revision, following[1], is_in_a_gap or lacks_parent)
            following, is_in_a_gap = next(texts, None), False
        else:
            yield Text(revision, None, is_in_a_gap := True)


def page_history(texts: Iterable[Text], reader: LinkReader) -> PageHistory:
    words: WordCounter | None = WordCounter()
    links, ids, last = LinkSpans(reader), [], None
    for last in texts:
        ids.append(last.revision.id)
        links.read(last)
        try:
            if words:
                words.read(last)
        except TooCostly:
            words = None
    last_text = last.text if last else None
    spans = links.finish(is_last_known=last_text is not None)
    if not words:
        runs = [Run(1, None, last_text, sum(1 for _ in word_spans(last_text)))] if last_text else []
        return PageHistory([*map(Counts, ids)], runs, spans, True)
    return PageHistory(words.counts, [] if last_text is None else words.finish(last_text), spans, False)


class WordCounter:
    def __init__(self) -> None:
        self.authorship = Authorship()
        self.counts: list[Counts] = []
        # For each origin, how many of its words are in the latest text.
        self._present = Counter[int]()

    def read(self, given: Text) -> None:
        number, authorship = len(self.counts), self.authorship
        self.counts.append(counts := Counts(given.revision.id))
        if given.text is None:
            return
        change = authorship.read(given.text, origin := UNKNOWN_ORIGIN if given.follows_a_gap else number)
        self._present[origin] += len(change.added)
        if change.restored:
            self._present.update(map(authorship.origins.__getitem__, change.restored))
        if change.removed:
            self._present.subtract(Counter(map(authorship.origins.__getitem__, change.removed)))
        counts.words = len(authorship.present)
        if not given.follows_a_gap:
            counts.added, counts.restored, counts.removed = map(len, (change.added, change.restored, change.removed))
            counts.added_text = passages(change.came, change.restored.union(change.added))
            counts.removed_text = passages(change.left, change.removed)
        if (earlier := number - LASTING_REVISIONS) >= 0 and self.counts[earlier].added is not None:
            self.counts[earlier].lasting = self._present[earlier]

    def finish(self, text: str) -> list[Run]:
        for number, counts in enumerate(self.counts):
            counts.surviving = None if counts.added is None else self._present[number]
        origins = map(self.authorship.origins.__getitem__, self.authorship.words)
        sizes = [(origin, len([*run])) for origin, run in groupby(origins)] or [(UNKNOWN_ORIGIN, 0)] * bool(text)
        starts = [start for start, _ in word_spans(text)] if len(sizes) > 1 else []
        cuts, passed = [0], 0
        for _, size in sizes[:-1]:
            cuts.append(starts[passed := passed + size])
        return [
            Run(at, None if origin == UNKNOWN_ORIGIN else self.counts[origin].revision_id, text[start:end], size)
            for at, ((origin, size), (start, end)) in enumerate(zip(sizes, pairwise([*cuts, None]), strict=False), 1)
        ]


def passages(sentences: list[Sentence], changed: Container[int]) -> str:
    """The stretches of changed words, each with the markup inside it."""
    found, follows_a_change = "", False
    for sentence in sentences if changed else ():
        flags = [word in changed for word in sentence.words]
        if all(flags):
            stretches = [sentence.text]
        elif any(flags):
            runs = groupby(zip(flags, word_spans(sentence.text), strict=True), lambda each: each[0])
            spans = [[span for _, span in run] for is_changed, run in runs if is_changed]
            stretches = [sentence.text[each[0][0] : each[-1][1]] for each in spans]
        else:
            follows_a_change = False
            continue
        found += (" " if follows_a_change and flags[0] else BETWEEN_PASSAGES * bool(found)) + BETWEEN_PASSAGES.join(
            stretches
        )
        follows_a_change = flags[-1]
        if len(found) >= LONGEST_PASSAGES:
            break
    return found[:LONGEST_PASSAGES]


class LinkSpans:
    def __init__(self, reader: LinkReader) -> None:
        self._reader = reader
        self._open: dict[Link, LinkSpan] = {}
        self._ended: list[LinkSpan] = []

    def read(self, given: Text) -> None:
        if given.text is None:
            return
        links = self._reader.links_in(given.text) if given.revision.model in WITH_LINKS else set()
        if self._open.keys() != links:
            doubt = IN_A_GAP if given.follows_a_gap else None
            for each in map(self._open.pop, self._open.keys() - links):
                self._ended.append(LinkSpan(each.link, each.start, given.revision, each.inferred_from or doubt))
            self._open |= {each: LinkSpan(each, given.revision, None, doubt) for each in links - self._open.keys()}

    def finish(self, is_last_known: bool) -> list[LinkSpan]:
        standing = self._open.values()
        return self._ended + [each if is_last_known else each._replace(inferred_from=IN_A_GAP) for each in standing]
