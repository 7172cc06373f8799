import pytest

from mwhistory.system import container
from mwhistory.system.memory import memory_bytes
from mwhistory.system.processes import usable_cores

GIB = 1 << 30
V1 = "4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n2:pids:/\n"


@pytest.fixture
def limited(tmp_path, monkeypatch):
    monkeypatch.delenv("MWHISTORY_MEMORY", raising=False)
    monkeypatch.setattr(container, "ROOT", tmp_path)

    def limits(membership, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (files | {"proc/self/cgroup": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n".replace("\n\n", "\n"))
        return memory_bytes(), usable_cores()

    return limits


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": 2 * GIB, "cpu.max": "50000 100000"}),
        ("0::/pod/job", {"pod/job/memory.max": "max", "pod/memory.max": 2 * GIB, "pod/job/cpu.max": "100000 100000"}),
        (V1, {"memory/memory.limit_in_bytes": 2 * GIB, "cpu/cpu.cfs_quota_us": 900, "cpu/cpu.cfs_period_us": 1000}),
    ],
)
def test_the_defaults_follow_a_containers_limits(limited, membership, files):
    assert limited(membership, files) == (GIB, 1)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": "max", "cpu.max": "max 100000"}),
        (V1, {"memory/memory.limit_in_bytes": 2**63 - 4096, "cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 1000}),
    ],
)
def test_without_limits_they_are_the_machines(limited, membership, files):
    of_the_machine = memory_bytes(), usable_cores()
    assert limited(membership, files) == of_the_machine
