"""Reads and writes the PHP-serialised arrays of log_params. Objects are never built."""

import re
from typing import Any

MAX_DEPTH = 32
TOKEN = re.compile(rb's:(\d{1,9}):"|i:([-+]?\d{1,20});|a:(\d{1,9}):\{|b:([01]);|d:([^;]{1,400});|N;')
# A key and a string or a number, as nearly all of a log's parameters are. The lengths have yet to be checked.
PLAIN_PAIR = re.compile(r's:([1-9][0-9]?):"([^"]*)";(?:s:(0|[1-9][0-9]{0,5}):"([^"]*)";|i:([0-9]{1,18});)')
KEYED = re.compile(rb"a:\d+:\{")


class NotPhp(ValueError):
    pass


def is_keyed(params: bytes) -> bool:
    return bool(KEYED.match(params))


def is_sound(params: bytes) -> bool:
    """Each string states its length in bytes, so any conversion of the text shows."""
    try:
        return unserialize(params) is not None
    except NotPhp:
        return False


def serialize(value: Any) -> bytes:
    """PHP's serialize()."""
    if isinstance(value, list):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        return b"a:%d:{%s}" % (len(value), b"".join(serialize(key) + serialize(each) for key, each in value.items()))
    if isinstance(value, str):
        return b's:%d:"%s";' % (len(value.encode()), value.encode())
    if isinstance(value, bool):
        return b"b:%d;" % value
    return b"N;" if value is None else b"i:%d;" % value


def unserialize(data: bytes) -> Any:
    if data.isascii() and (plain := _plain_array(data.decode())) is not None:
        return plain
    value, end = _value(data, 0, 0)
    if data[end:].strip():
        raise NotPhp(f"unexpected bytes from byte {end}")
    return value


def _plain_array(text: str) -> dict[str, Any] | None:
    """The quick way, or None where it does not apply."""
    parts = PLAIN_PAIR.split(text)
    count, array = len(parts) // 6, {}
    if parts[0] != f"a:{count}:{{" or "".join(parts[6::6]) != "}" or parts[-1] != "}":
        return None
    for at in range(1, 6 * count, 6):
        key_length, key, length, string, number = parts[at : at + 5]
        if len(key) != int(key_length) or (number is None and len(string) != int(length)):
            return None
        array[key] = string if number is None else int(number)
    return array


def _value(data: bytes, at: int, depth: int) -> tuple[Any, int]:
    token = TOKEN.match(data, at)
    if not token:
        raise NotPhp(f"no value at byte {at}")
    at = token.end()
    match token.lastindex:
        case 1:
            end = at + int(token[1])
            if data[end : end + 2] != b'";':
                raise NotPhp(f"the string at byte {at} does not have its stated length")
            return data[at:end].decode(errors="replace"), end + 2
        case 2:
            return int(token[2]), at
        case 3:
            return _array(data, at, int(token[3]), depth + 1)
        case 4:
            return token[4] == b"1", at
        case 5:
            try:
                return float(token[5]), at
            except ValueError:
                raise NotPhp(f"no number before byte {at}") from None
    return None, at


def _array(data: bytes, at: int, size: int, depth: int) -> tuple[dict[Any, Any], int]:
    if depth > MAX_DEPTH:
        raise NotPhp(f"arrays are nested more than {MAX_DEPTH} deep")
    array = {}
    for _ in range(size):
        key, at = _value(data, at, depth)
        if not isinstance(key, str | int):
            raise NotPhp(f"the key before byte {at} is neither a string nor an integer")
        array[key], at = _value(data, at, depth)
    if data[at : at + 1] != b"}":
        raise NotPhp(f"an array does not end at byte {at}")
    return array, at + 1


def as_text(value: Any) -> str:
    """A value as Wikimedia's source_log_params prints it."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return "Map(" + ", ".join(f"{key} -> {as_text(each)}" for key, each in value.items()) + ")"
    return "null" if value is None else str(value).lower()
