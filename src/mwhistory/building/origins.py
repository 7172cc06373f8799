"""What a table is made of: whether that is the whole input, and a hash of it all, by which a build can go on."""

from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path

import mwhistory
from mwhistory.building.input import BuildInput
from mwhistory.engines.interface import SOURCE_SCHEMA, Target
from mwhistory.engines.on_demand import qualified_names
from mwhistory.home.tables import Origin, Tables
from mwhistory.system.storage import is_remote


class Origins:
    def __init__(self, tables: Tables, build: BuildInput, target: Target) -> None:
        self._tables = tables
        self._build = build
        self._target = target
        self._partial = f"{build.snapshot} partial"

    def of(self, relation: str, code: str, may_resume: bool = False) -> Origin:
        """What reads a relation that --empty or --sample left is as partial as that is."""
        # A Python model's code names its own table.
        names = [each for each in qualified_names(code) if each != relation]
        read = [self._tables.built.get(name) or self._tables.views.get(name, {}) for name in names]
        if self._target.is_partial or any(each.get("input") == self._partial for each in read):
            return Origin(self._partial)
        return Origin(self._build.fingerprint, self._recipe(code, names) if may_resume else None)

    def _recipe(self, code: str, names: list[str]) -> str:
        return _digest(self._input, self._target.engine, code, [self._identity(name) for name in names])

    def _identity(self, name: str) -> str | None:
        if name in self._tables.built:
            return self._tables.folder(name)
        if name in self._tables.views:
            sql = self._tables.views[name].get("sql", "")
            return self._recipe(sql, qualified_names(sql))
        if name == f"{SOURCE_SCHEMA}.build":
            return _digest(self._build.accepted_reason, self._build.baselines)
        return None

    @cached_property
    def _input(self) -> str:
        """By its content: `mwhistory run` loads its source again, maybe into other folders."""
        build = self._build
        loaded = {wiki: (each.files or each.folder, each.stale_since) for wiki, each in build.loads.items()}
        in_place = [
            (file, None if is_remote(file.location) else Path(file.location).stat().st_mtime_ns)
            for files in build.files.values()
            for file in files
            if not Path(file.location).is_relative_to(build.home.root / "raw")
        ]
        return _digest(build.snapshot, loaded, sorted(in_place), build.reference and build.reference.parts, _product())


@cache
def _product() -> str:
    """The walks are Python, which no model's code shows."""
    return _digest([path.read_bytes() for path in sorted(Path(mwhistory.__file__).parent.rglob("*.py"))])


def _digest(*ingredients: object) -> str:
    return sha256(repr(ingredients).encode()).hexdigest()
