"""Dumps: each entity's latest check as Turtle, with its time, and the event position to catch up from."""

from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from mwhistory.constraints import checks
from mwhistory.constraints.rdf import PREDICATE, PREFIXES, name_of, pairs_of, prefix_lines, triple_lines
from mwhistory.constraints.store import Store
from mwhistory.system.decoding.streams import members, naming
from mwhistory.system.durable import replacing, require_replaceable
from mwhistory.system.errors import BadInput

FORMAT_VERSION = 1
ENTITIES, OWN = "http://www.wikidata.org/entity/", "urn:mwhistory:"
OWN_MARK = rb"@prefix rdf: .*@prefix mwh: <urn:mwhistory:>"
WAY_OUT = "Make it again with `mwhistory constraints dump`."


def iso(digits: str) -> str:
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}T{digits[8:10]}:{digits[10:12]}:{digits[12:]}Z"


def write_dump(store: Store, path: Path, force: bool = False) -> tuple[int, int]:
    """Gives the number of entities and the event position."""
    require_replaceable(path, OWN_MARK, force)
    entities = 0
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8") as file,
        store.latest_checks() as (position, latest),
    ):
        file.write(prefix_lines(PREFIXES | {"wd": ENTITIES, "mwh": OWN}))
        for check in latest:
            pairs = pairs_of(check.violations)
            # A statement's id does not tell its entity, so the dump has to.
            statements = "".join(
                f" ; mwh:violatingStatement wds:{name}" for name in sorted({name for name, _ in pairs})
            )
            file.write(
                f'wd:{check.entity_id} mwh:checkedAt "{iso(check.timestamp)}"^^xsd:dateTime{statements} .\n'
                f"{triple_lines(pairs)}"
            )
            entities += 1
        # Last, so that a dump that is cut short lacks it.
        file.write(
            f'\nmwh:dump mwh:formatVersion {FORMAT_VERSION} ; mwh:store "{store.id}" ; mwh:eventPosition {position} .\n'
        )
    return entities, position


def read_dump(path: Path) -> Iterator[tuple[str, str, str]]:
    """Its facts as (kind, subject, object), in the file's order. Raises at the end if the dump is not whole."""
    about_dump: dict[str, str] = {}
    with naming(path):
        try:
            for _, stream in members(path):
                for triple in ox.parse(stream, ox.RdfFormat.TURTLE):
                    yield from _facts(triple, about_dump)
            version, position = int(about_dump["formatVersion"]), int(about_dump["eventPosition"])
            if version > FORMAT_VERSION:
                raise BadInput(
                    f"has format version {version}, and this mwhistory reads up to {FORMAT_VERSION}. Upgrade it."
                )
            yield "position", about_dump["store"], str(position)
        except KeyError:
            raise BadInput(
                f"has no event position, so it is cut short or is no dump of violations. {WAY_OUT}"
            ) from None
        except (SyntaxError, ValueError, AttributeError) as error:
            raise BadInput(f"is not a dump of violations ({error}). {WAY_OUT}") from None


def _facts(triple: ox.Quad, about_dump: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    subject, value = getattr(triple.subject, "value", ""), getattr(triple.object, "value", "")
    name = triple.predicate.value.removeprefix(OWN)
    if triple.predicate == PREDICATE:
        yield "violation", name_of(triple.subject), name_of(triple.object)
    elif name == "violatingStatement":
        yield "owner", name_of(triple.object), checks.entity_id(subject.removeprefix(ENTITIES))
    elif name == "checkedAt":
        yield (
            "check",
            checks.entity_id(subject.removeprefix(ENTITIES)),
            checks.timestamp("".join(filter(str.isdigit, value))),
        )
    elif subject == f"{OWN}dump":
        about_dump[name] = value
