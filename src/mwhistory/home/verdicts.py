"""The outcome of a snapshot's latest check, and the words for it."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, published_loads, read_loads, write_loads
from mwhistory.home.publications import DATASETS

FAULTS_SHOWN_PER_WIKI = 8
LOSS_GUARDS = ["wiki_vanished", "lost_revisions", "doubled_revisions"]


@dataclass(frozen=True)
class Verdict:
    snapshot: str
    loads: list[str]
    reference: str | None
    # The rows of `snapshot_verdicts` that refuse the snapshot.
    faults: list[dict[str, Any]]
    accepted_reason: str | None = None

    @property
    def is_refused(self) -> bool:
        return bool(self.faults) and not self.accepted_reason

    def save(self, home: Home) -> None:
        home.write("verdicts", self.snapshot, asdict(self))

    def fault_lines(self) -> list[str]:
        """Guards first, then the datasets in the order of their checks. Every wiki at fault is named."""
        lines, seen = [], Counter[str]()
        for fault in sorted(self.faults, key=_weight):
            seen[fault["wiki_db"]] += 1
            if seen[fault["wiki_db"]] <= FAULTS_SHOWN_PER_WIKI:
                lines.append(describe(fault))
        hidden = len(self.faults) - len(lines)
        return lines + (
            [f"and {hidden:,} more, all in the tables history_verdicts and reduced_verdicts"] if hidden > 0 else []
        )

    def refusal(self) -> str:
        references = sorted({each.get("reference_snapshot") or self.reference or "" for each in self.faults} - {""})
        against = f" against {named_baselines(self.snapshot, references)}" if references else ""
        return "\n".join([
            f"Snapshot {self.snapshot} is refused by the check{against}, and was not published:",
            *(f"  {line}" for line in self.fault_lines()),
            "Load it again from a sound source, or publish it anyway: "
            f"mwhistory build --snapshot {self.snapshot} --accept REASON",
        ])  # fmt: skip


def find_verdict(home: Home, snapshot: str) -> Verdict | None:
    fields = home.read("verdicts", snapshot)
    return Verdict(**fields) if fields else None


def keep_last_good_loads(home: Home, snapshot: str, wikis: list[str]) -> None:
    """For wikis that could not be read again: a load that the check refused gives way to the one that is published."""
    verdicts = filter(None, (find_verdict(home, each) for each in home.snapshots("verdicts")))
    refused = {folder for each in verdicts if each.is_refused for folder in each.loads}
    loads, good = read_loads(home, snapshot), dict[str, Load]()
    for source in home.snapshots("published"):
        good |= {wiki: each.carried_from(source) for wiki, each in published_loads(home, source).items()}
    if back := {wiki: good[wiki] for wiki in wikis if wiki in good and loads[wiki].folder in refused}:
        write_loads(home, snapshot, loads | back)


def describe(row: dict[str, Any]) -> str:
    place = f"{row['wiki_db']}, {row['dataset']}"
    if row["check_name"] == "growth":
        change = f"{row['previous_value']:,} -> {row['new_value']:,} ({row['growth']:+.1%})"
        return f"{place} {row['event_entity']}/{row['event_type']}: {row['metric']} {change}"
    of = f" of {row['previous_value']:,}" if row["previous_value"] else ""
    earlier = row.get("reference_snapshot") if row["metric"] in LOSS_GUARDS else None
    return f"{place}: {row['metric']} {row['new_value']:,}{of}" + (f" as published in {earlier}" if earlier else "")


def _weight(fault: dict[str, Any]) -> tuple[Any, ...]:
    is_row_count = fault["metric"].endswith("_event")
    return fault["check_name"] == "growth", not is_row_count, DATASETS.index(fault["dataset"]), describe(fault)


def named_baselines(snapshot: str, baselines: list[str]) -> str:
    return " and ".join("its earlier build" if each == snapshot else each for each in baselines)
