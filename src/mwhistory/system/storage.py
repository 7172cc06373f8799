"""Folders and files by location: a path, or a URI such as s3a://bucket/key."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
from pyarrow import fs

from mwhistory.system.errors import Failure

S3_SCHEMES = ("s3a://", "s3://")


class Stored(NamedTuple):
    location: str
    size: int

    @property
    def name(self) -> str:
        return self.location.rpartition("/")[2]

    @property
    def folder(self) -> str:
        return self.location.rpartition("/")[0]


class S3Settings(NamedTuple):
    endpoint: str | None
    region: str

    @classmethod
    def from_environment(cls) -> "S3Settings":
        get = os.environ.get
        return cls(
            get("AWS_ENDPOINT_URL_S3") or get("AWS_ENDPOINT_URL") or None,
            get("AWS_REGION") or get("AWS_DEFAULT_REGION") or "us-east-1",
        )


def is_remote(location: str) -> bool:
    return "://" in location


def is_on_s3(location: str) -> bool:
    return location.startswith(S3_SCHEMES)


def normalised(location: str) -> str:
    """An absolute path, or a URI as Spark spells it."""
    if not is_remote(location):
        return str(Path(location).resolve())
    if not is_on_s3(location):
        return location.rstrip("/")
    if "@" in location.split("/")[2]:
        raise Failure("An S3 address may not hold credentials. Use AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.")
    return f"s3a://{location.partition('://')[2]}".rstrip("/")


@contextmanager
def reaching(location: str) -> Iterator[tuple[fs.FileSystem, str]]:
    """The file system of a location, and its path there."""
    if not is_remote(location):
        yield fs.LocalFileSystem(), location
        return
    try:
        if is_on_s3(location):
            yield _s3(S3Settings.from_environment()), location.partition("://")[2]
        else:
            yield fs.FileSystem.from_uri(location)
    except OSError as error:
        way_out = "Check AWS_ENDPOINT_URL and the AWS credentials." if is_on_s3(location) else "Check the address."
        raise Failure(f"{location} cannot be reached: {str(error)[:300]}. {way_out}") from None


def files_under(location: str) -> list[Stored]:
    """In order, at any depth, and as Spark lists them: without what starts with _ or a dot."""
    with reaching(location) as (system, path):
        listed = system.get_file_info(fs.FileSelector(path, allow_not_found=True, recursive=True))
    found = [(each.path[len(path) :], each.size) for each in listed if each.is_file]
    return [Stored(location + rest, size) for rest, size in sorted(found) if "/_" not in rest and "/." not in rest]


def folder_names(location: str) -> list[str]:
    with reaching(location) as (system, path):
        listed = system.get_file_info(fs.FileSelector(path, allow_not_found=True))
    return sorted(each.base_name for each in listed if each.type == fs.FileType.Directory)


@contextmanager
def reading(location: str) -> Iterator[pa.NativeFile]:
    with reaching(location) as (system, path), system.open_input_file(path) as file:
        yield file


@contextmanager
def creating(location: str) -> Iterator[pa.NativeFile]:
    with reaching(location) as (system, path):
        system.create_dir(path.rpartition("/")[0])
        with system.open_output_stream(path, compression=None) as file:
            yield file


def remove_folder(location: str) -> None:
    with reaching(location) as (system, path):
        if system.get_file_info(path).type == fs.FileType.Directory:
            system.delete_dir(path)


@cache
def _s3(settings: S3Settings) -> fs.FileSystem:
    """Credentials are found by the AWS library, and never pass through here."""
    return fs.S3FileSystem(endpoint_override=settings.endpoint, region=settings.region, request_timeout=60)
