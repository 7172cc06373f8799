"""Reads the answers of action=wbcheckconstraints."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mwhistory.constraints.checks import Violation, entity_id, statement_id
from mwhistory.system.decoding.streams import members, naming
from mwhistory.system.errors import BadInput

MAX_ANSWER_BYTES = 128 << 20
IN_THE_RDF = {"violation", "warning", "suggestion"}
OTHER_STATUSES = {"bad-parameters", "compliance", "exception", "deprecated", "not-in-scope", "todo"}
WAY_OUT = "Save the whole answer to api.php?action=wbcheckconstraints&id=…&format=json."

Answer = dict[str, Any]


def read_answer_file(path: Path) -> dict[str, Answer]:
    with naming(f"{path}:"):
        contents = [stream.read(MAX_ANSWER_BYTES + 1) for _, stream in members(path)]
        if len(contents) != 1 or len(contents[0]) > MAX_ANSWER_BYTES:
            raise BadInput(f"it is not one answer of at most {MAX_ANSWER_BYTES >> 20} MiB. {WAY_OUT}")
        return answers_by_entity(parse_json(contents[0]))


def parse_json(data: bytes) -> Any:
    try:
        # Only ids are stored, and they are ASCII, so a message in another encoding does no harm.
        return json.loads(data.decode(errors="replace"))
    except (ValueError, RecursionError) as error:
        raise BadInput(f"it is not valid JSON ({error}). {WAY_OUT}") from None


def answers_by_entity(answer: Any) -> dict[str, Answer]:
    """Each entity's part, after checking all of it: a failed or malformed answer must never pass for a clean one."""
    if isinstance(answer, dict) and (error := answer.get("error") or answer.get("errors")):
        raise BadInput(f"it is an API error, not a check: {json.dumps(error)[:300]}. Ask again.")
    entities = answer.get("wbcheckconstraints") if isinstance(answer, dict) else None
    if not isinstance(entities, dict) or not entities or answer.get("success") not in (1, "1"):
        raise BadInput(f"it is not a successful wbcheckconstraints answer. {WAY_OUT}")
    for name, part in entities.items():
        entity_id(name)
        violations_in(part)
    return entities


def violations_in(part: Answer) -> frozenset[Violation]:
    """Two qualifiers that break one constraint are one violation of their statement."""
    try:
        return frozenset(
            Violation(statement, statement_id(result["constraint"]["id"]))
            for statement, result in results_in(part)
            if _is_in_the_rdf(result["status"])
        )
    except (KeyError, TypeError, AttributeError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else "a part has the wrong type"
        raise BadInput(f"the answer is malformed: {cause}. {WAY_OUT}") from None


def results_in(part: Answer) -> Iterator[tuple[str, Answer]]:
    """Each result with its statement's id."""
    for statement in _by_property(part["claims"]):
        name = statement_id(statement["id"])
        snaks = [statement["mainsnak"], *_by_property(statement.get("qualifiers", []))]
        snaks += [
            snak for reference in _listed(statement.get("references", [])) for snak in _by_property(reference["snaks"])
        ]
        yield from ((name, result) for snak in snaks for result in _listed(snak["results"]))


def _is_in_the_rdf(status: str) -> bool:
    if status not in IN_THE_RDF | OTHER_STATUSES:
        raise BadInput(
            f"the answer has the unknown status {status!r:.40}, which may or may not be a violation. {WAY_OUT}"
        )
    return status in IN_THE_RDF


def _by_property(groups: Any) -> list[Answer]:
    """PHP writes an empty map as []."""
    return [] if groups == [] else [each for group in groups.values() for each in _listed(group)]


def _listed(value: Any) -> list[Answer]:
    if not isinstance(value, list) and value != {}:
        raise TypeError(value)
    return list(value)
