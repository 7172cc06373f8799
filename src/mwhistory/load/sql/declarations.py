"""What a CREATE TABLE says: the columns, in order, and the character set of those that hold characters."""

import re

NAME = rb'(?:`[^`]+`|"[^"]+"|[\w$]+)'
TOKEN = re.compile(rb"'(?:[^'\\]|\\.)*'|" + NAME + rb"|[(),]", re.S)
NOT_COLUMNS = {b"PRIMARY", b"UNIQUE", b"KEY", b"INDEX", b"FULLTEXT", b"SPATIAL", b"CONSTRAINT", b"FOREIGN", b"CHECK"}
OF_CHARACTERS = re.compile(rb"(?:var)?char\b|\w*text\b", re.I)
CHARSET = re.compile(rb"\b(?:CHARSET|CHARACTER SET|COLLATE) ([a-z0-9]+)", re.I)

# Each column's character set. It is `binary` for bytes and numbers, and empty where the dump does not say.
Declaration = dict[str, str]


def unquoted(name: bytes) -> str:
    return name.strip(b'`"').decode(errors="replace")


def declared_columns(text: bytes) -> Declaration:
    """From what follows the statement's opening bracket."""
    definitions: list[list[bytes]] = [[]]
    depth, tokens = 0, iter(TOKEN.findall(text))
    for token in tokens:
        depth += (token == b"(") - (token == b")")
        if depth < 0:
            break
        if depth == 0 and token == b",":
            definitions.append([])
        else:
            definitions[-1].append(token)
    default = _charset(b" ".join(tokens))
    described = {
        unquoted(each[0]): b" ".join(each[1:]) for each in definitions if each and each[0].upper() not in NOT_COLUMNS
    }
    return {
        name: _charset(rest) or default if OF_CHARACTERS.match(rest) else "binary" for name, rest in described.items()
    }


def _charset(text: bytes) -> str:
    return found[1].decode().lower() if (found := CHARSET.search(text)) else ""
