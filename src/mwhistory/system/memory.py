"""How much memory a build may take."""

import os
import re

import psutil

from mwhistory.system.container import memory_limit
from mwhistory.system.errors import BadInput

LEAST = 450 << 20


def memory_bytes() -> int:
    """MWHISTORY_MEMORY, written as for Java. By default half the machine's or the container's, up to 8g."""
    if not (given := os.environ.get("MWHISTORY_MEMORY", "").strip()):
        return int(min(16 << 30, psutil.virtual_memory().total, memory_limit())) // 2
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt]?)i?b?", given.lower())
    size = int(float(match[1]) * 1024 ** "kmgt".index(match[2] or "m") * 1024) if match else 0
    if size < LEAST:
        raise BadInput(f"MWHISTORY_MEMORY is {given}. Give a size of at least {LEAST >> 20}m, such as 4g.")
    return size
