"""Violations as RDF: the triples of action=constraintsrdf, and the SPARQL that adds or removes them."""

import re
from collections.abc import Iterable

import pyoxigraph as ox

from mwhistory.constraints.checks import Violation

PREFIXES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "wds": "http://www.wikidata.org/entity/statement/",
    "wikibase": "http://wikiba.se/ontology#",
}
PREDICATE = ox.NamedNode(f"{PREFIXES['wikibase']}hasViolationForConstraint")
NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9_-]")

# A statement and a constraint, by their names under wds:.
Pair = tuple[str, str]


def pairs_of(violations: Iterable[Violation]) -> set[Pair]:
    return {
        (NOT_IN_A_NAME.sub("-", each.statement_id), NOT_IN_A_NAME.sub("-", each.constraint_id)) for each in violations
    }


def name_of(term: object) -> str:
    """A statement's name from its IRI. Raises ValueError for any other term."""
    iri = term.value if isinstance(term, ox.NamedNode) else ""
    name = iri.removeprefix(PREFIXES["wds"])
    if not name or name == iri or NOT_IN_A_NAME.search(name):
        raise ValueError(f"{term} is not a statement")
    return name


def prefix_lines(prefixes: dict[str, str] = PREFIXES) -> str:
    return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items()) + "\n"


def triple_lines(pairs: Iterable[Pair]) -> str:
    return "".join(
        f"wds:{statement} wikibase:hasViolationForConstraint wds:{constraint} .\n"
        for statement, constraint in sorted(pairs)
    )


def parse_pairs(turtle: bytes) -> set[Pair]:
    return {
        (name_of(each.subject), name_of(each.object))
        for each in ox.parse(turtle, ox.RdfFormat.TURTLE)
        if each.predicate == PREDICATE
    }


def update_request(removed: list[Pair], added: list[Pair], clear_first: bool) -> str:
    def triples(pairs: list[Pair]) -> str:
        return "".join(
            f"<{PREFIXES['wds']}{statement}> {PREDICATE} <{PREFIXES['wds']}{constraint}> .\n"
            for statement, constraint in pairs
        )

    operations = [f"DELETE WHERE {{ ?statement {PREDICATE} ?constraint }}"] if clear_first else []
    operations += [
        f"{verb} DATA {{\n{triples(pairs)}}}" for verb, pairs in (("DELETE", removed), ("INSERT", added)) if pairs
    ]
    return " ;\n".join(operations)
