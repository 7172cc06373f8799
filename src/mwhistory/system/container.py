"""The limits of the container that this process runs in, by cgroup v1 or v2. The host's figures ignore them."""

from collections.abc import Iterator
from contextlib import suppress
from math import ceil, inf
from pathlib import Path

ROOT = Path("/")


def memory_limit() -> float:
    """In bytes, or infinity."""
    limits = (_numbers(each / name) for each in _groups("memory") for name in ("memory.max", "memory.limit_in_bytes"))
    return min((each[0] for each in limits if each), default=inf)


def core_limit() -> float:
    """Rounded up, or infinity."""
    shares = (
        _numbers(each / "cpu.max") or _numbers(each / "cpu.cfs_quota_us") + _numbers(each / "cpu.cfs_period_us")
        for each in _groups("cpu")
    )
    return min((ceil(each[0] / each[1]) for each in shares if len(each) == 2), default=inf)


def _groups(controller: str) -> Iterator[Path]:
    """This process's group and those above it. A container may see its own as the top, under the host's name for it."""
    lines = []
    with suppress(OSError):
        lines = (ROOT / "proc/self/cgroup").read_text().splitlines()
    for line in lines:
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            top, group = ROOT / "sys/fs/cgroup" / (controllers and controller), Path(name.lstrip("/"))
            yield from (top / each for each in (group, *group.parents))


def _numbers(file: Path) -> list[int]:
    """None where there is no limit, which is written as `max` or -1."""
    with suppress(OSError):
        if all(map(str.isdecimal, words := file.read_text().split())):
            return list(map(int, words))
    return []
