"""Which files belong to one wiki, and what that wiki is called."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mwhistory.home.load_records import Load
from mwhistory.load.checks.mistakes import is_named_for
from mwhistory.load.many.survey import Found


class Fit(NamedTuple):
    """What a file shares with a group, the most telling first."""

    site: bool
    name: bool
    folder: bool
    database: bool

    @property
    def is_sure(self) -> bool:
        return self.site or self.name or (self.folder and self.database)


@dataclass(eq=False)
class Group:
    files: list[Found]
    wiki: str = ""

    @property
    def paths(self) -> list[str]:
        return sorted(each.path for each in self.files)

    @property
    def site(self) -> str | None:
        return next(filter(None, (each.site for each in self.files)), None)

    @property
    def database(self) -> str | None:
        return next(filter(None, (each.database for each in self.files)), None)

    @property
    def has_history(self) -> bool:
        return any(each.kind in ("export", "database") for each in self.files)

    def fit(self, file: Found) -> Fit | None:
        """None if the file cannot be of this wiki, or nothing says that it is."""
        if _differ(self.site, file.site) or _differ_in_database(self.database, file.database):
            return None
        names = {each.name_in_file for each in self.files} | {self.database}
        stems = {_stem(each.path) for each in self.files if each.folder == file.folder}
        is_named = file.name_in_file in names if file.name_in_file else _stem(file.path) in stems
        fit = Fit(bool(file.site and self.site), is_named, bool(stems), bool(file.database and self.database))
        tells_nothing = not (file.name_in_file or file.kind == "unreadable")
        return fit if fit.is_sure or fit.database or (fit.folder and tells_nothing) else None


def grouped(files: list[Found], earlier: dict[str, Load]) -> list[Group]:
    """A dump of a database is a wiki by itself. Exports go together by their site, or else by their names."""
    by_key: dict[object, Group] = {}
    for file in files:
        if file.kind == "database":
            by_key[file.path] = Group([file])
        elif file.kind == "export":
            by_key.setdefault(
                (file.site, file.database, None if file.site else _own_key(file)), Group([])
            ).files.append(file)
    groups = _without_halves(list(by_key.values()))
    wiki_of = {path: wiki for wiki, load in earlier.items() for path in load.sources}
    for file in (each for each in files if each.kind not in ("export", "database")):
        fits = {each: fit for each in groups if (fit := each.fit(file))}
        best = [each for each, fit in fits.items() if fit == max(fits.values())]
        if file.kind == "unreadable" and file.path in wiki_of:
            best = [each for each in groups if wiki_of[file.path] in map(wiki_of.get, each.paths)]
        # A siteinfo serves every form of its wiki. Any other file that fits several is of none.
        if len(best) > 1 and not (file.kind == "siteinfo" and fits[best[0]].is_sure):
            best = []
        for group in best:
            group.files.append(file)
        groups += [] if best else [Group([file])]
    groups = [each for each in groups if {file.kind for file in each.files} != {"siteinfo"}]
    _name(groups, earlier, wiki_of)
    return sorted(groups, key=lambda each: each.wiki)


def _own_key(file: Found) -> object:
    """Many wikis have the database name that the installer suggests, so that alone joins only neighbours."""
    return file.name_in_file or (file.folder, None if file.database else _stem(file.path))


def _without_halves(groups: list[Group]) -> list[Group]:
    """Old exports state no database, and some no site. Such a part joins the one group that it fits."""
    whole = [each for each in groups if each.files[0].kind == "database" or (each.site and each.database)]
    for group in (each for each in groups if each not in whole):
        file = group.files[0]
        fitting = [
            each for each in whole
            if each.files[0].kind == "export" and (fit := each.fit(file)) and fit.is_sure
        ]  # fmt: skip
        if len(fitting) == 1:
            fitting[0].files += group.files
        else:
            whole.append(group)
    return whole


def _name(groups: list[Group], earlier: dict[str, Load], wiki_of: dict[str, str]) -> None:
    """A wiki keeps the name that it has. A new one gets the first name that no other has or wants."""
    by_site = {load.site: wiki for wiki, load in earlier.items() if load.site}
    taken: set[str] = set()
    for group in groups:
        known = [wiki_of[each] for each in group.paths if each in wiki_of and not _is_shared(each, groups)]
        known += [by_site[group.site]] if group.site in by_site else []
        fitting = (each for each in known if each not in taken and not _differ(earlier[each].site, group.site))
        group.wiki = next(fitting, "")
        taken.add(group.wiki)
    for way in range(4):
        new = {each: _names(each)[way] for each in groups if not each.wiki}
        wanted = Counter(new.values())
        for group, name in new.items():
            is_of_another = name in earlier and _differ(earlier[name].site, group.site)
            if name and wanted[name] == 1 and name not in taken and not is_of_another:
                taken.add(name)
                group.wiki = name
    for number, group in enumerate((each for each in groups if not each.wiki), 1):
        group.wiki = f"{_names(group)[3][:90]}-{number}"


def _names(group: Group) -> list[str]:
    first = group.files[0]
    stem = first.name_in_file or _stem(first.path)
    usual = group.database or first.name_in_file or group.site or stem
    names = [usual, group.site or "", stem, f"{first.folder.name}_{stem}"]
    return [re.sub(r"[^\w.-]+", "_", each).lstrip(".-")[:100] for each in names]


def _is_shared(path: str, groups: list[Group]) -> bool:
    return path.endswith((".json", ".json.gz")) and sum(path in each.paths for each in groups) > 1


def _stem(path: str) -> str:
    return re.sub(
        r"(?i)(?:[-_.](?:siteinfo|history\d*|current|logging|logs?))?\.(?:xml|sql|json|db|7z|zip|t).*",
        "",
        Path(path).name,
    )


def _differ(one: str | None, other: str | None) -> bool:
    return bool(one and other and one != other)


def _differ_in_database(one: str | None, other: str | None) -> bool:
    return bool(one and other and not is_named_for(one, other) and not is_named_for(other, one))
