"""Ranges of a key with about as many rows each. Ids follow the order of a file, so a range reads only its own part."""

from typing import NamedTuple

from mwhistory.engines.embedded.sql import literal


class Range(NamedTuple):
    """From `first` to just before `end`. Null keys belong to the range that has no `first`."""

    # A sample of the keys in it, in order.
    sample: list[str]
    first: str | None = None
    end: str | None = None

    def holds(self, key: str) -> str:
        if self.first is None:
            return "true" if self.end is None else f"({key} < {literal(self.end)} or {key} is null)"
        return f"{key} >= {literal(self.first)}" + ("" if self.end is None else f" and {key} < {literal(self.end)}")

    def split(self, parts: int) -> list["Range"]:
        """Fewer where one key has more than a part's share, and only itself if the sample has no other."""
        changes = [at for at in range(1, len(self.sample)) if self.sample[at] != self.sample[at - 1]]
        wanted = (len(self.sample) * part / parts for part in range(1, parts) if changes)
        cuts = sorted({min(changes, key=lambda at: abs(at - place)) for place in wanted})
        bounds = [self.first, *(self.sample[at] for at in cuts), self.end]
        places = [0, *cuts, len(self.sample)]
        return [
            Range(self.sample[places[at] : places[at + 1]], bounds[at], bounds[at + 1]) for at in range(len(cuts) + 1)
        ]
