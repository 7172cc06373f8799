"""A request that keeps failing is narrowed down to one row, and then does without a property of it, or the row."""

import re
from dataclasses import replace

from mwhistory.load.api.jobs import Job

LISTED = ("titles", "revids", "pageids", "ususers", "bkusers")
# Without these, an answer would not be of a row.
NEEDED = {"ids", "id", "timestamp", "userid", "expiry"}
MOST_SKIPPED_IN_A_ROW = 20


def narrowed(job: Job, most_rows: int) -> list[Job] | None:
    """The jobs to try in its place. None if its one row cannot be had, whatever is left out."""
    for name in LISTED:
        if len(items := job.parameters.get(name, "").split("|")) > 1:
            halves = items[: len(items) // 2], items[len(items) // 2 :]
            return [
                replace(job, parameters=job.parameters | {name: "|".join(each)}, continuation={}) for each in halves
            ]
    if job.has_a_limit and job.rows != 1:
        return [replace(job, rows=max(1, (job.rows or most_rows) // 8))]
    optional = [each for each in job.properties if each not in NEEDED]
    # Each property by itself, and then all together.
    attempts = [[], *([each] for each in optional), *([optional] if len(optional) > 1 else [])]
    following = attempts[attempts.index(job.without) + 1 :]
    return [replace(job, rows=1, without=following[0])] if following else None


def past_its_row(job: Job) -> Job | None:
    """A continuation names the next row, by a title or a name, or with its id at the end."""
    if not job.continuation or job.skipped >= MOST_SKIPPED_IN_A_ROW:
        return None
    further = {
        name: re.sub(r"(?<=\|)\d+$", lambda found: str(int(found[0]) + 1), value) if "|" in value else f"{value}!"
        for name, value in job.continuation.items()
    }
    return replace(job, continuation=further, without=[], skipped=job.skipped + 1)


def widen(job: Job, most_rows: int) -> None:
    """After an answer. The faulty row may be just ahead, so it goes by degrees."""
    if job.rows:
        job.rows = job.rows * 2 if job.rows * 2 < most_rows else None
    job.without, job.skipped = [], 0


def row_of(job: Job) -> str:
    named = [job.parameters[name] for name in LISTED if name in job.parameters]
    return next(iter([*named, *job.continuation.values()]), "its first row")
