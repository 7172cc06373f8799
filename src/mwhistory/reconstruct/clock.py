"""Which revisions reached the wiki long after they were saved.

Ids are given out in the order of arrival. That is all that importDump.php leaves, since it logs nothing.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import le

from mwhistory.mediawiki.times import DAY

# How many later revisions can show that a time was wrong.
WITNESSES = 256


def arrivals(times: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Takes times in the order of their ids. Gives the place of each late one, and the earliest time of its arrival."""
    if all(map(le, times, islice(times, 1, None))):
        return
    clock = 0
    for at, time in enumerate(times):
        if time < clock - DAY:
            yield at, clock
        elif time > clock and not (time > clock + DAY and _is_ahead(times, at, clock)):
            clock = time


def _is_ahead(times: Sequence[int], at: int, clock: int) -> bool:
    """A jump forward is a wrong clock if the wiki goes on inside the gap.

    It must do so for as many revisions as kept to the jump, and for as long. Otherwise an import has filled the gap.
    """
    witnesses, reached = times[at + 1 : at + 1 + WITNESSES], times[at] - DAY
    if min(witnesses, default=reached) >= reached:
        return False
    kept_to_it, in_the_gap = [times[at]], []
    for time in witnesses:
        if clock - DAY <= time < reached:
            in_the_gap.append(time)
        elif time >= reached and not in_the_gap:
            kept_to_it.append(time)
    if len(in_the_gap) < len(kept_to_it):
        return False
    return max(in_the_gap) - min(in_the_gap) >= max(kept_to_it) - min(kept_to_it) - DAY
