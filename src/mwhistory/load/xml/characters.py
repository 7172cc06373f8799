"""Characters that XML forbids, which old exports have in their page text.

Each such byte gets a stand-in from the last private plane, so that the file parses and the text's hash stays right.
"""

import re
from collections.abc import Iterator

STAND_INS = 0x10FE00
FORBIDDEN_BYTES = bytes(set(range(32)) - set(b"\t\n\r"))
TO_STAND_INS = {byte: STAND_INS + byte for byte in FORBIDDEN_BYTES}
TO_STAND_INS |= {0xDC00 + byte: STAND_INS + byte for byte in range(128, 256)} | {0xFFFE: 0xFFFD, 0xFFFF: 0xFFFD}
TO_BYTES = {stand_in: original for original, stand_in in TO_STAND_INS.items() if stand_in >= STAND_INS}
STAND_IN = re.compile(f"[{chr(STAND_INS)}-{chr(STAND_INS + 255)}]")
REFERENCES = re.compile(rb"(?:&#(?:x[0-9a-fA-F]{1,8}|\d{1,9});)+")
# A character or a reference that the next chunk may complete, with the reference before it: maybe its other half.
OPEN_END = re.compile(rb"(?:[\xc0-\xff][\x80-\xbf]{0,2}|(?:&#(?:5[56]\d{3}|x[dD][89abAB]\w\w);)?(?:&[#\w]{0,11})?)\Z")


def allowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Chunks of UTF-8, with nothing forbidden left in them."""
    rest = b""
    for chunk in chunks:
        data = rest + chunk
        end = found.start() if (found := OPEN_END.search(data, max(len(data) - 24, 0))) else len(data)
        rest = data[end:]
        yield _allowed(data[:end])
    yield _allowed(rest)


def original_bytes(text: str) -> bytes:
    data = text.encode()
    return text.translate(TO_BYTES).encode(errors="surrogateescape") if b"\xf4" in data else data


def readable(text: str) -> str:
    return text if text.isascii() or not STAND_IN.search(text) else original_bytes(text).decode(errors="replace")


def _allowed(data: bytes) -> bytes:
    if b"&#" in data:
        data = REFERENCES.sub(_allowed_references, data)
    try:
        text = data.decode()
        if "\ufffe" not in text and "\uffff" not in text and len(data.translate(None, FORBIDDEN_BYTES)) == len(data):
            return data
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    return text.translate(TO_STAND_INS).encode()


def _allowed_references(run: re.Match[bytes]) -> bytes:
    numbers = [int(each[1:], 16) if each[:1] == b"x" else int(each) for each in run[0][2:-1].split(b";&#")]
    text = "".join(chr(number) if number <= 0x10FFFF else "\ufffd" for number in numbers)
    paired = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return b"".join(b"&#%d;" % ord(each) for each in paired.translate(TO_STAND_INS))
