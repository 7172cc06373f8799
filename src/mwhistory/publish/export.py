"""Copies a published snapshot out of the home."""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mwhistory.engines.embedded.sql import literal, quoted
from mwhistory.home.publications import DATASETS, refuse_damage
from mwhistory.publish.manifest import MANIFEST_NAMES, OWN_MARK, manifest_of
from mwhistory.publish.neighbours import PARQUET_FILE, earlier_exports, own_manifests
from mwhistory.publish.tsv import write_wiki
from mwhistory.queries.published import Published
from mwhistory.system import storage
from mwhistory.system.durable import require_replaceable, writing_to
from mwhistory.system.errors import BadInput
from mwhistory.system.reporting import Reporter
from mwhistory.system.scratch import Scratch, clear_abandoned
from mwhistory.system.words import FORMULA_START, PLAIN_NUMBER, counted

DRAFT = ".export-"


@dataclass
class Export:
    published: Published
    folder: Path
    wiki: str | None
    force: bool
    reporter: Reporter

    def write(self, kind: str) -> None:
        """An earlier export is replaced once the new one is complete. Nobody else's files are ever removed."""
        published = self.published
        datasets = ["mediawiki_history"] if kind == "tsv" else published.publication.datasets
        wikis = [published.wiki(self.wiki)] if self.wiki else published.publication.wikis
        clear_abandoned(self.folder, DRAFT)
        replaced = self._replaced(kind, wikis)
        staying = earlier_exports(self.folder, set(replaced))
        if published.is_public:
            replaced += self._private_files(staying)
            staying = [each for each in staying if each["is_public"]]
        refuse_damage(published.publication.damage(published.home, datasets, is_thorough=True))
        with self._drafting() as draft:
            steps = wikis if kind == "tsv" else datasets
            for done, name in enumerate(steps, 1):
                {"parquet": self._parquet, "csv": self._csv, "tsv": self._tsv}[kind](name, draft)
                self.reporter.step(name, done, len(steps))
            files = sorted(path.relative_to(draft) for path in draft.rglob("*") if path.is_file())
            manifest = manifest_of(published, kind, wikis, datasets, files) | {"earlier_exports": staying}
            files.append(self._manifest_name())
            (draft / files[-1]).write_text(json.dumps(manifest, indent=1, ensure_ascii=False) + "\n", "utf-8")
            # The manifest goes first and comes last, so that an export that is killed leaves none that is untrue.
            for earlier in [*own_manifests(self.folder), *replaced]:
                earlier.unlink()
            for file in files:
                (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
                (draft / file).replace(self.folder / file)

    def _private_files(self, exports: list[dict[str, Any]]) -> list[Path]:
        files = [self.folder / name for each in exports if not each["is_public"] for name in each["files"]]
        if files and not self.force:
            raise BadInput(
                f"{self.folder} holds {counted(len(files), 'file')} of an earlier export that is not known to be "
                f"public, such as {files[0]}. Choose another folder, or remove them with --force."
            )
        return files

    def _replaced(self, kind: str, wikis: list[str]) -> list[Path]:
        snapshot, found = self.published.publication.snapshot, list[Path]()
        if kind == "csv":
            for dataset in self.published.publication.datasets:
                header = ",".join(self.published.columns(self.published.rows_of(dataset))[:10])
                require_replaceable(self.folder / f"{dataset}.csv", header.encode(), self.force)
                found += self.folder.glob(f"{dataset}.csv")
        folders = {
            "parquet": {self.folder / dataset: PARQUET_FILE for dataset in DATASETS},
            "tsv": {
                self.folder / snapshot / wiki: rf"{snapshot}\.{re.escape(wiki)}\.(all-time|[\d-]+)\.tsv\.bz2"
                for wiki in wikis
            },
        }
        for folder, own in folders.get(kind, {}).items():
            files = list(folder.glob("[!.]*"))
            found += (mine := [each for each in files if re.fullmatch(own, each.name)])
            if folder.is_file() or (mine != files and not self.force):
                raise BadInput(
                    f"{folder} holds something other than an earlier export. Choose another folder, or write "
                    "beside it with --force."
                )
        return found

    def _manifest_name(self) -> Path:
        usual, other = MANIFEST_NAMES
        try:
            require_replaceable(self.folder / usual, OWN_MARK, self.force)
        except BadInput:
            self.reporter.warn(f"{usual} is somebody else's, so the manifest is {other}.")
            return Path(other)
        return Path(usual)

    @contextmanager
    def _drafting(self) -> Iterator[Path]:
        try:
            with writing_to(self.folder), Scratch(self.folder, DRAFT) as draft:
                yield draft
        except (NotADirectoryError, FileExistsError, PermissionError) as error:
            raise BadInput(f"Cannot write to {self.folder}: {error.strerror}. Choose another folder.") from None

    def _parquet(self, dataset: str, draft: Path) -> None:
        """Unless rows are left out, the files are the audited ones, byte for byte."""
        (folder := draft / dataset).mkdir()
        if self.wiki or self.published.is_public:
            return self._copy(dataset, "*", folder / "part-00000.parquet", "format parquet, compression zstd")
        location = self.published.publication.location(self.published.home, dataset)
        for number, file in enumerate(each for each in storage.files_under(location) if each.name.endswith(".parquet")):
            with storage.reading(file.location) as source, (folder / f"part-{number:05}.parquet").open("wb") as copy:
                shutil.copyfileobj(source, copy)

    def _csv(self, dataset: str, draft: Path) -> None:
        types = self.published.types(self.published.rows_of(dataset))
        fields = ", ".join(_csv_field(quoted(name), kind) for name, kind in types.items())
        self._copy(dataset, fields, draft / f"{dataset}.csv", "format csv, header")

    def _tsv(self, wiki: str, draft: Path) -> None:
        (folder := draft / self.published.publication.snapshot / wiki).mkdir(parents=True)
        write_wiki(self.published, wiki, folder)

    def _copy(self, dataset: str, fields: str, file: Path, options: str) -> None:
        rows = f"select {fields} from ({self.published.rows_of(dataset)})"
        if self.wiki and dataset == "mediawiki_history_reduced":
            rows += f" where project = {literal(self.published.project(self.wiki))}"
        elif self.wiki:
            rows += f" where wiki_db = {literal(self.wiki)}"
        if self.published.is_public:
            rows += " order by all"  # The stored order follows titles and names that may be withheld.
        self.published.execute(f"copy ({rows}) to {literal(str(file.resolve()))} ({options})").fetchall()


def _csv_field(name: str, kind: str) -> str:
    """As the commands print CSV: lists joined by commas, maps as JSON, and no text that a spreadsheet would run."""
    if kind.startswith("MAP"):
        return f"to_json({name}) as {name}"
    if not kind.startswith("VARCHAR"):
        return name
    text = f"array_to_string({name}, ',')" if kind.endswith("[]") else name
    is_formula = f"regexp_matches({text}, '{FORMULA_START}') and not regexp_matches({text}, '{PLAIN_NUMBER}')"
    return f"if({is_formula}, chr(39) || {text}, {text}) as {name}"
