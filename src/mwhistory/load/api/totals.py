"""Notices what changed without a log entry: by the wiki's cheap totals, against the mirror's own.

A wiki's totals are often off, but by an amount that stays the same while the mirror misses nothing.
"""

from collections import Counter

from mwhistory.load.api.answers import Item
from mwhistory.load.api.mirror import Mirror

TAG = "tag:"


def totals_in(query: Item) -> dict[str, int]:
    statistics = query.get("statistics", {})
    totals = {name: int(statistics[name]) for name in ("pages", "users") if name in statistics}
    return totals | {TAG + each["name"]: int(each.get("hitcount") or 0) for each in query.get("tags", ())}


def record_offsets(mirror: Mirror, totals: dict[str, int]) -> list[str]:
    """Gives the totals that are off by another amount than last time. Log entries have tags too, so those may grow."""
    own = Counter({"pages": mirror.value("select count(*) from pages")})
    own["users"] = mirror.value("select count(*) from accounts")
    for tags, count in mirror.db.execute("select tags, count(*) from revisions where tags <> '' group by tags"):
        own.update(dict.fromkeys((TAG + each for each in tags.split(",")), count))
    before, now = mirror.state.offsets, {name: totals.get(name, 0) - count for name, count in own.items()}
    mirror.state.offsets = now
    return [
        name
        for name, offset in now.items()
        if (offset < before.get(name, 0) if name.startswith(TAG) else offset != before.get(name))
    ]
