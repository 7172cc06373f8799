"""When one page was a redirect, and to which title: a forward pass over its states and its revisions.

A page is a redirect while it is live and its current revision is one. Say a page is moved in March, and the redirect
that is left is made an article in May. That page has one span, from March to May, which `no-redirect` ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from operator import itemgetter
from typing import NamedTuple

from mwhistory.mediawiki.titles import Target

# An edit of no more bytes may only have added a category or a section to a redirect.
SMALL_EDIT_BYTES = 100


class Evidence(NamedTuple):
    """What a source tells of a text. Of several, that with the lowest `rank` counts."""

    rank: int
    source: str
    is_redirect: bool
    target: Target | None = None

    def contradicts(self, other: "Evidence") -> bool:
        names_another_target = self.target and other.target and self.target.page != other.target.page
        return self.is_redirect != other.is_redirect or bool(names_another_target)


# What the source says of the page today, where no better evidence agrees with it.
MARKED, UNMARKED = Evidence(6, "redirect-flag", True), Evidence(1, "redirect-table", False)


@dataclass(slots=True)
class Revision:
    """A revision from the `moment` when an `edit`, an `import` or a `restore` put it on the page."""

    id: int
    moment: int
    evidence: Evidence | None = None
    cause: str = "edit"
    saved_at: int = 0
    parent_id: int | None = None
    text_key: int | None = None
    text_bytes: int | None = None
    is_hidden: bool = False
    # Whether a tag says that it made, changed or removed a redirect.
    is_tagged: bool = False
    is_archived: bool = False
    is_past_known: bool = True
    # The first of the revisions in a row that are known to have one target.
    run: int = 0


class State(NamedTuple):
    start: int | None
    end: int | None
    is_live: bool


class Today(NamedTuple):
    """What the source states: whether the page is marked as a redirect, and its latest revision."""

    is_redirect: bool | None = None
    latest: Revision | None = None


class Span(NamedTuple):
    start: int | None
    end: int | None
    target: Target | None
    revision: Revision | None
    ended_by: str | None
    inferred_from: str | None


class Standing(NamedTuple):
    """What the page is from a moment on. `kind` is what it would be called as the end of a span."""

    moment: int
    kind: str
    key: object
    revision: Revision | None


def redirect_spans(states: list[State], revisions: list[Revision], today: Today) -> list[Span]:
    """A live page that is marked as a redirect ends with an open span, and one that is not marked has none."""
    current = list(_becoming_current(revisions))
    if current and today.is_redirect is not None:
        current[-1].evidence = _as_stated(current[-1], today)
    _share_targets(current)
    if today.is_redirect:
        _extend_over_additions(current)
    spans = list(_spans(list(_standings(states, current))))
    lasting = next((each for each in states if each.is_live and each.end is None), None)
    if today.is_redirect and lasting and not (spans and spans[-1].end is None):
        evidence = _as_stated(today.latest, today)
        start = max(lasting.start or 0, today.latest.moment if today.latest else 0) or None
        spans.append(Span(start, None, evidence.target, today.latest, None, _inferred_from(None, evidence)))
    return spans


def _becoming_current(revisions: list[Revision]) -> Iterator[Revision]:
    """An imported revision that is older than the current one only joins the history."""
    newest = 0
    for revision in sorted(revisions, key=lambda each: (each.moment, each.cause != "restore", each.id)):
        if revision.cause != "import" or revision.saved_at >= newest:
            yield revision
        newest = max(newest, revision.saved_at)


def _as_stated(last: Revision | None, today: Today) -> Evidence:
    known = [each.evidence for each in (today.latest, last) if each and each.evidence]
    agreeing = [each for each in known if each.is_redirect == today.is_redirect]
    return min(agreeing, key=itemgetter(0), default=MARKED if today.is_redirect else UNMARKED)


def _share_targets(current: list[Revision]) -> None:
    """Where a revision keeps its parent's target, the best evidence on either holds for both."""
    best: dict[int, Evidence] = {}
    is_tagging = False
    for number, revision in enumerate(current):
        before = current[number - 1] if number else None
        own, so_far = revision.evidence, best.get(before.run) if before else None
        is_kept = (
            before and _keeps_target(revision, before, is_tagging) and not (own and so_far and own.contradicts(so_far))
        )
        revision.run = before.run if before and is_kept else number
        if own and own.rank < best.setdefault(revision.run, own).rank:
            best[revision.run] = own
        is_tagging |= revision.is_tagged
    for revision in current:
        if not (revision.evidence and revision.evidence.source == "text"):
            revision.evidence = best.get(revision.run)


def _extend_over_additions(current: list[Revision]) -> None:
    """A small edit that grew a text which was long enough for today's link has most likely kept the target."""
    for after, before in pairwise(reversed(current)):
        if before.evidence or not (after.evidence and after.evidence.target) or after.is_tagged or before.is_hidden:
            return
        shortest = len(f"#REDIRECT [[{after.evidence.target.title}]]".encode())
        if (
            not shortest
            <= (before.text_bytes or 0)
            < (after.text_bytes or 0)
            <= (before.text_bytes or 0) + SMALL_EDIT_BYTES
        ):
            return
        before.evidence = after.evidence._replace(source="redirect-table")


def _keeps_target(revision: Revision, before: Revision, is_tagging: bool) -> bool:
    """Once a page's redirects are tagged, an edit without a tag has left the target as it was."""
    if revision.is_hidden or before.is_hidden:
        return False
    is_untagged_edit = revision.cause == "edit" and revision.parent_id == before.id and not revision.is_tagged
    is_of_a_merge = bool(revision.evidence and revision.evidence.source == "merge-log")
    is_same_text = revision.text_key is not None and revision.text_key == before.text_key
    return is_same_text or (is_tagging and is_untagged_edit and not is_of_a_merge)


def _standings(states: list[State], current: list[Revision]) -> Iterator[Standing]:
    """One for each second in which something happened, as that second left the page."""
    changes: list[tuple[int, int, bool | Revision]] = [(each.moment, 2, each) for each in current]
    for start, end, is_live in states:
        if end is None or (start or 0) < end:
            changes.append((start or 0, 1, is_live))
            changes += [] if end is None else [(end, 0, False)]
    changes.sort(key=itemgetter(0, 1))
    is_live, revision = False, None
    for (moment, _, change), following in pairwise([*changes, (None, 0, False)]):
        if isinstance(change, Revision):
            revision = change
        else:
            is_live = change
        if moment is not None and moment != following[0]:
            yield _standing(moment, revision if is_live else None, is_live)


def _standing(moment: int, revision: Revision | None, is_live: bool) -> Standing:
    if not revision or not revision.evidence:
        return Standing(moment, kind := "unknown-text" if is_live else "delete", kind, revision)
    if not revision.evidence.is_redirect:
        return Standing(moment, "no-redirect", "no-redirect", revision)
    # Two targets that are not known are not taken for the same.
    return Standing(moment, "retarget", revision.evidence.target or revision.run, revision)


def _spans(standings: list[Standing]) -> Iterator[Span]:
    """A span that has ended is left out if an edit at its start or its end may not have changed the target."""
    bounds = standings[:1] + [each for before, each in pairwise(standings) if before.key != each.key]
    doubtful = {each.moment for before, each in pairwise(standings) if _may_be_no_change(before, each)}
    for first, after in zip_longest(bounds, bounds[1:]):
        if first.kind != "retarget" or (after and doubtful & {first.moment, after.moment}):
            continue
        assert first.revision and first.revision.evidence
        evidence, (end, ended_by) = first.revision.evidence, (after.moment, after.kind) if after else (None, None)
        inferred_from = _inferred_from(first.revision, evidence)
        yield Span(first.moment, end, evidence.target, first.revision, ended_by, inferred_from)


def _may_be_no_change(before: Standing, after: Standing) -> bool:
    if (
        {before.kind, after.kind} != {"unknown-text", "retarget"}
        or not (old := before.revision)
        or not (new := after.revision)
    ):
        return False
    is_small = (
        old.text_bytes is None or new.text_bytes is None or abs(new.text_bytes - old.text_bytes) <= SMALL_EDIT_BYTES
    )
    return is_small and not (new.is_tagged or new.is_hidden or old.is_hidden)


def _inferred_from(revision: Revision | None, evidence: Evidence) -> str | None:
    if revision and not revision.is_past_known:
        return "latest-only"
    if revision and revision.cause == "import":
        return "unlogged-import"
    return None if evidence.source == "text" else evidence.source
