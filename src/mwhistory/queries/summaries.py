"""What `load` and `build` say when they are done."""

import re
from collections.abc import Iterator

from mwhistory.home.load_records import Load
from mwhistory.queries.published import Published, Record
from mwhistory.queries.sizes import linked_share, wiki_summaries
from mwhistory.system.words import counted, printable

WIKIS_LISTED, LARGEST_LISTED = 20, 5
# A wiki that links less of its log than this needs a look.
USUAL_SHARE_LINKED = 0.9
SIZES = ("revision", "page", "account")


def load_line(snapshot: str, loads: dict[str, Load]) -> str:
    wiki, first = next(iter(loads.items()))
    if first.layout:
        return f"Registered {counted(len(loads), 'wiki')} in snapshot {snapshot}, to be read in place."
    return f"Loaded {wiki} into snapshot {snapshot}: {first.sizes}."


def many_lines(snapshot: str, read: dict[str, Load], unchanged: int) -> Iterator[str]:
    if read:
        revisions = counted(sum(each.revisions or 0 for each in read.values()), "revision")
        yield f"Loaded {counted(len(read), 'wiki')} into snapshot {snapshot}: {revisions}."
    if unchanged:
        yield f"The files of {counted(unchanged, 'wiki')} have not changed, and were not read again."


def warnings_of_many(loads: dict[str, Load]) -> Iterator[str]:
    """Each kind once. Warnings that differ only in their numbers are of one kind."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for wiki, load in sorted(loads.items()):
        for warning in load.warnings:
            kinds.setdefault(re.sub(r"[\d,]+", "", warning), []).append((wiki, warning))
    for (wiki, warning), *others in kinds.values():
        more = f" and {len(others):,} more, which `mwhistory status` lists" if others else ""
        yield f"{wiki}{more}: {warning}"


def build_lines(published: Published) -> Iterator[str]:
    publication, wikis = published.publication, wiki_summaries(published)
    accepted = f", although the check refused it: {publication.accepted_reason}" if publication.accepted_reason else ""
    yield printable(f"Published snapshot {publication.snapshot}{accepted}.")
    if len(wikis) <= WIKIS_LISTED:
        yield from map(_wiki_line, wikis)
    else:
        yield from _many_wikis(wikis)
    yield f"The data is in {published.home.root}. Copy it out with `mwhistory export DIR`."


def _many_wikis(wikis: list[Record]) -> Iterator[str]:
    totals = {name: sum(each[name] or 0 for each in wikis) for name in wikis[0].keys() - {"wiki_db"}}
    yield _wiki_line(totals | {"wiki_db": f"All {len(wikis):,} wikis"})
    wikis = sorted(wikis, key=lambda each: -(each["revisions"] or 0))
    yield "The largest:"
    yield from map(_wiki_line, wikis[:LARGEST_LISTED])
    if doubtful := [each for each in wikis if _needs_a_look(each)]:
        yield f"With no revisions, some left out, or under {USUAL_SHARE_LINKED:.0%} of the log linked:"
        yield from map(_wiki_line, doubtful[: WIKIS_LISTED // 2])
        if (more := len(doubtful) - WIKIS_LISTED // 2) > 0:
            yield f"  and {more:,} more"


def _needs_a_look(wiki: Record) -> bool:
    is_poorly_linked = (wiki["linked"] or 0) < USUAL_SHARE_LINKED * (wiki["log_entries"] or 0)
    return is_poorly_linked or not wiki["revisions"] or bool(wiki["left_out"])


def _wiki_line(wiki: Record) -> str:
    sizes = ", ".join(counted(wiki[f"{noun}s"], noun) for noun in SIZES)
    left_out = (
        f"; {counted(wiki['left_out'], 'revision')} without a time or a page left out" if wiki["left_out"] else ""
    )
    return f"  {wiki['wiki_db']}: {sizes}; {linked_share(wiki)}{left_out}"
