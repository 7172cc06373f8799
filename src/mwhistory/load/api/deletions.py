"""Which deletion took each deleted revision of a title. The API gives them neither a page id nor an order."""

from typing import NamedTuple


class Deleted(NamedTuple):
    id: int
    parent_id: int | None
    time: str


class Logged(NamedTuple):
    """A `delete` or a `restore` of the title, or an `arrival`: a move to or from it, or its creation."""

    time: str
    id: int
    kind: str
    page_id: int | None
    restored: int | None = None


def deletions_of(rows: list[Deleted], log: list[Logged], moved_in: set[str]) -> dict[int, Logged]:
    """By revision id. `log` is in order, and `moved_in` has the times of the moves to the title."""
    arrivals = {each.time: each.id for each in log if each.kind == "arrival"}
    restores = [each.time for each in log if each.kind == "restore"]
    deletions = [each for each in log if each.kind == "delete"]
    # The latest moment at which each is known to have been live, and that at which its run of revisions was.
    needed = {each.id: (each.time, arrivals.get(each.time, 0)) for each in rows}
    together, elsewhere = dict(needed), set()
    by_id = {each.id: each for each in rows}
    for child in sorted(rows, key=lambda each: (each.time, each.id), reverse=True):
        if not (parent := by_id.get(child.parent_id or 0)):
            continue
        if child.time in moved_in or child.id in elsewhere:
            elsewhere.add(parent.id)
        if parent.id in elsewhere or not any(parent.time < time <= child.time for time in restores):
            together[parent.id] = max(together[parent.id], together[child.id])
        else:
            needed[parent.id] = max(needed[parent.id], together[child.id])

    def first_from(moment: tuple[str, int], page_id: int | None = None) -> Logged | None:
        later = (each for each in deletions if each[:2] > moment)
        return next((each for each in later if not page_id or each.page_id in (page_id, None)), None)

    found = {each.id: deletion for each in rows if (deletion := first_from(together[each.id]))}
    for restore in (each for each in log if each.kind == "restore"):
        if again := first_from(restore[:2], restore.page_id):
            shelved = [key for key, deletion in found.items() if deletion[:2] < restore[:2]]
            found |= dict.fromkeys(
                _restored(shelved, [key for key in shelved if needed[key] > restore[:2]], restore), again
            )
    for key, moment in needed.items():
        if (key not in found or found[key][:2] < moment) and (deletion := first_from(moment)):
            found[key] = deletion
    return found


def _restored(shelved: list[int], surely: list[int], restore: Logged) -> list[int]:
    """Of a partial restore the log has only the count, so the others go with what is likelier for each."""
    if restore.restored is None or (restore.restored - len(surely)) * 2 > len(shelved) - len(surely):
        return shelved
    return surely
