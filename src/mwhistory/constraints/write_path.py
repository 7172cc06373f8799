"""The write path: a valid cached result, or else ask the wiki, cache, append and emit."""

import json
import time
from collections.abc import Iterator
from contextlib import closing
from hashlib import sha256
from typing import NamedTuple

import httpx
import sqlalchemy as sa

from mwhistory.constraints.answers import Answer, answers_by_entity, parse_json, results_in, violations_in
from mwhistory.constraints.schema import cache
from mwhistory.constraints.store import Store, append
from mwhistory.mediawiki.api import Api, user_in_environment
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.http import shown

# The API takes 50, but a check that it has not cached is slow.
IDS_PER_REQUEST = 5
CACHE_SECONDS = 86_400


class Result(NamedTuple):
    entity_id: str
    answer: Answer
    is_cached: bool


def check(store: Store, entities: list[str], api: httpx.URL, force: bool = False) -> Iterator[Result]:
    """What earlier requests gave stays stored if a later one fails."""
    api_key = sha256(shown(api).encode()).hexdigest()
    to_ask = []
    for entity in dict.fromkeys(entities):
        if not force and (answer := _cached(store, entity, api_key)):
            yield Result(entity, answer, is_cached=True)
        else:
            to_ask.append(entity)
    with closing(Api(api, user_in_environment())) as client:
        for start in range(0, len(to_ask), IDS_PER_REQUEST):
            answers = _ask(client, to_ask[start : start + IDS_PER_REQUEST])
            with store.writing() as connection:
                for entity, answer in answers.items():
                    append(connection, entity, violations_in(answer))
                    row = {"entity_id": entity.encode(), "api": api_key, "answer": json.dumps(answer).encode()}
                    connection.execute(
                        cache.insert(), row | {"expires": int(time.time()) + CACHE_SECONDS - _age(answer)}
                    )
            yield from (Result(entity, answer, is_cached=False) for entity, answer in answers.items())


def _cached(store: Store, entity: str, api_key: str) -> Answer | None:
    is_valid = (cache.c.entity_id == entity.encode()) & (cache.c.api == api_key) & (cache.c.expires > int(time.time()))
    with store.engine.connect() as connection:
        answer = connection.scalar(sa.select(cache.c.answer).where(is_valid))
    return json.loads(answer) if answer else None


def _ask(client: Api, entities: list[str]) -> dict[str, Answer]:
    # The URL's own query is replaced: `constraintid` or `status` in it would make the check a partial one.
    query = {"action": "wbcheckconstraints", "id": "|".join(entities), "format": "json"}
    response, api = client.get(query), client.url
    try:
        answers = answers_by_entity(parse_json(response.content))
    except BadInput as error:
        raise Failure(f"The answer of {shown(api)} on {', '.join(entities)} was not stored: {error}") from None
    if missing := [entity for entity in entities if entity not in answers]:
        raise Failure(f"The answer of {shown(api)} lacks {', '.join(missing)}, so none of it was stored. Ask again.")
    return {entity: answers[entity] for entity in entities}


def _age(answer: Answer) -> int:
    """The wiki may have answered from a cache of its own."""
    marks = [result.get("cached") for _, result in results_in(answer)]
    ages = [mark.get("maximumAgeInSeconds") for mark in marks if isinstance(mark, dict)]
    return min(max([0, *(age for age in ages if isinstance(age, int))]), CACHE_SECONDS)
