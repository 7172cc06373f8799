"""Copies a published snapshot out of the warehouse."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pyarrow import fs

from mwhistory.durable import unique_name
from mwhistory.errors import BadInput
from mwhistory.publish.publications import DATASETS, FilesGone, is_remote
from mwhistory.publish.reader import Published
from mwhistory.publish.tsv import write_wiki

Step = Callable[[str, int, int], None]


def export_parquet(published: Published, folder: Path, step: Step) -> None:
    """One folder for each dataset. The files are the audited ones, byte for byte."""
    targets = [folder / dataset for dataset in DATASETS]
    with _replacing_folders(targets, "part-*.parquet") as drafts:
        for done, (dataset, draft) in enumerate(zip(DATASETS, drafts, strict=True), 1):
            location = published.publication.location(published.home, dataset)
            system, path = fs.FileSystem.from_uri(location) if is_remote(location) else (fs.LocalFileSystem(), location)
            listed = system.get_file_info(fs.FileSelector(path, allow_not_found=True))
            if not (files := sorted(each.path for each in listed if each.path.endswith(".parquet"))):
                raise FilesGone(dataset, location)
            for number, file in enumerate(files):
                with system.open_input_file(file) as source, (draft / f"part-{number:05}.parquet").open("wb") as copy:
                    shutil.copyfileobj(source, copy)
            step(dataset, done, len(DATASETS))


def export_tsv(published: Published, folder: Path, step: Step) -> None:
    """Wikimedia's public dump: one folder for each wiki, under the snapshot's."""
    wikis = published.publication.wikis
    with _replacing_folders([folder / published.publication.snapshot / wiki for wiki in wikis], "*.tsv.bz2") as drafts:
        for done, (wiki, draft) in enumerate(zip(wikis, drafts, strict=True), 1):
            write_wiki(published, wiki, draft)
            step(wiki, done, len(wikis))


@contextmanager
def _replacing_folders(targets: list[Path], own_files: str) -> Iterator[list[Path]]:
    """An earlier export is replaced once the new one is complete. Nobody else's files are ever removed."""
    for target in targets:
        if target.is_file() or any(not path.match(own_files) for path in target.glob("[!.]*")):
            raise BadInput(
                f"{target} holds something other than an earlier export. Choose another folder, or empty it."
            )
    scratch = targets[0].parent / f".export-{unique_name()}"
    try:
        drafts = [scratch / target.name for target in targets]
        for draft in drafts:
            draft.mkdir(parents=True)
        yield drafts
        for draft, target in zip(drafts, targets, strict=True):
            target.mkdir(exist_ok=True)
            for earlier in target.glob(own_files):
                earlier.unlink()
            for file in draft.iterdir():
                file.rename(target / file.name)
    except (NotADirectoryError, FileExistsError, PermissionError) as error:
        raise BadInput(f"Cannot write to {scratch.parent}: {error.strerror}. Choose another folder.") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
