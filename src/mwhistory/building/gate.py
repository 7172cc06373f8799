"""The gate. `publish` is the one way in which a build becomes a publication, and docs/gate.md states its rule.

It knows no engine: it is given what the models found.
"""

from dataclasses import dataclass
from typing import Any

from mwhistory.building.baselines import HISTORY
from mwhistory.building.input import BuildInput
from mwhistory.building.proof import require_proof
from mwhistory.home.folder import Home
from mwhistory.home.inventory import take_inventory
from mwhistory.home.load_records import folders_of, sweep_loads
from mwhistory.home.publications import ABOUT, Publication, absolute, find_publication
from mwhistory.home.verdicts import Verdict, find_verdict
from mwhistory.system.errors import Failure

Row = dict[str, Any]


class Refused(Failure):
    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict.refusal())


@dataclass(frozen=True)
class Candidate:
    """What a build made."""

    schema: str
    # The folder of each part of the publication.
    folders: dict[str, str]
    # The verdicts that refuse, and those of every guard and invariant.
    faults: list[Row]
    guards: list[Row]
    # Per wiki, counted apart from the verdicts: the revisions in the history, and in the source's tables.
    in_history: dict[str, int]
    stored: dict[str, int]
    variables: dict[str, Any]


def may_publish(home: Home, schema: str) -> bool:
    return home.schema in (None, schema)


def judge(build: BuildInput, faults: list[Row], is_recorded: bool) -> Verdict:
    """Raises if a fault was accepted neither now, nor when this snapshot was last published."""
    faults = sorted(
        ({**each, "accepted_reason": build.accepted_reason or each["accepted_reason"]} for each in faults), key=repr
    )
    refusing = [each for each in faults if not each["accepted_reason"]]
    reason = faults[0]["accepted_reason"] if faults and not refusing else None
    reference = build.reference.snapshot if build.reference else None
    verdict = Verdict(build.snapshot, folders_of(build.loads), reference, refusing or faults, reason)
    if is_recorded:
        verdict.save(build.home)
    if verdict.is_refused:
        raise Refused(verdict)
    return verdict


def publish(build: BuildInput, candidate: Candidate) -> Publication | None:
    """Gives None for a build in another schema than the home's, which is only judged."""
    home, is_own = build.home, may_publish(build.home, candidate.schema)
    verdict = judge(build, candidate.faults, is_recorded=is_own)
    if not is_own:
        return None
    # Publishing the same tables again replaces nothing.
    baselines = [each for each in build.baselines if each.publication.parts[HISTORY] != candidate.folders[HISTORY]]
    require_proof(build, baselines, candidate.guards, candidate.in_history, candidate.stored)
    earlier = find_publication(home, build.snapshot)
    compared, faults = {each.publication.snapshot for each in baselines}, verdict.faults
    if earlier and earlier.is_of(build.loads):
        # What its load did to the build before it stays on record.
        compared |= {build.snapshot} & {*earlier.baselines}
        faults = faults + [each for each in earlier.faults if _is_loss_in_place(build, each) and each not in faults]
    publication = Publication(
        snapshot=build.snapshot,
        wikis=list(build.loads),
        loads=verdict.loads,
        parts=candidate.folders,
        namespaces={wiki: [list(each) for each in listed] for wiki, listed in build.namespaces.items()},
        reference=verdict.reference,
        accepted_reason=faults[0]["accepted_reason"] if faults else None,
        replaced=list(earlier.parts.values()) if earlier else [],
        files={part: take_inventory(absolute(home, folder)) for part, folder in candidate.folders.items()},
        about={wiki: {name: getattr(load, name) for name in ABOUT} for wiki, load in build.loads.items()},
        variables=candidate.variables,
        baselines=sorted(compared),
        faults=faults,
    )
    home.claim_for(candidate.schema)
    publication.save(home)
    sweep_loads(home)
    return find_publication(home, build.snapshot)


def accepted_faults(build: BuildInput) -> list[Row]:
    """Those that this snapshot is published in spite of, which need not be accepted again. A further loss does."""
    if not (publication := find_publication(build.home, build.snapshot)):
        return []
    faults, verdict = publication.faults, find_verdict(build.home, build.snapshot)
    if not faults and publication.accepted_reason and verdict and verdict.accepted_reason:
        # An earlier release kept them only with the verdict.
        added = {"reference_snapshot": verdict.reference, "accepted_reason": verdict.accepted_reason}
        faults = [added | each for each in verdict.faults]
    return [each for each in faults if not _is_loss_in_place(build, each)]


def _is_loss_in_place(build: BuildInput, fault: Row) -> bool:
    return fault["reference_snapshot"] == build.snapshot
