"""Answers in the form of action=wbcheckconstraints."""


def statement(entity, number):
    return f"{entity}${number:08X}-aaaa-4bbb-8ccc-dddddddddddd"


def rule(number):
    return statement("P31", number)


def result(number, status="violation"):
    return {
        "status": status,
        "property": "P31",
        "constraint": {"id": rule(number), "typeLabel": "format"},
        "message-html": "Né",
    }


def entity_part(entity, pairs):
    """`pairs` are the numbers of a statement and of a constraint that it breaks."""
    claims = [
        {"id": statement(entity, one), "mainsnak": {"hash": "h", "results": [result(other)]}} for one, other in pairs
    ]
    return {"claims": {"P31": claims} if claims else []}


def answer(**pairs_by_entity):
    return {
        "wbcheckconstraints": {entity: entity_part(entity, pairs) for entity, pairs in pairs_by_entity.items()},
        "success": 1,
    }


def iris(entity, pairs):
    def iri(name):
        return "http://www.wikidata.org/entity/statement/" + name.replace("$", "-")

    return {(iri(statement(entity, one)), iri(rule(other))) for one, other in pairs}
