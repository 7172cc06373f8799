"""Dumps as archives keep them. Where one is refused, the command that the message gives makes it readable."""

import gzip
import re
import sqlite3
import struct
import subprocess
import zlib
from contextlib import closing

import inflate64
import py7zr
import pytest
from backports import zstd
from fixtures import stored, unpacked
from servers import require
from small_cases import FOLDER

HISTORY = unpacked("betawiki/stub-meta-history.xml.gz")


def run_its_command(message, folder):
    assert "damaged" not in message and "again" not in message
    command = re.search(r": ((?:cat|unzip|pg_restore) .*)", message)[1]
    require(command.split()[0])
    subprocess.run(command, shell=True, check=True, cwd=folder, capture_output=True)


@pytest.mark.parametrize(("name", "suffix", "first"), [("w.7z", "{:03}", 1), ("w.xml.gz", "part{}", 0)])
def test_a_split_file_is_named_with_the_command_that_joins_it(refusal, tables, tmp_path, name, suffix, first):
    with py7zr.SevenZipFile(tmp_path / "whole", "w") as archive:
        archive.writestr(HISTORY, "history.xml")
    data = (tmp_path / "whole").read_bytes() if name.endswith("7z") else gzip.compress(HISTORY)
    size = len(data) // 12 + 1
    parts = [tmp_path / f"{name}.{suffix.format(first + at)}" for at in range(12)]
    for at, part in enumerate(parts):
        part.write_bytes(data[at * size : (at + 1) * size])
    assert "one part of a file that was split" in refusal(parts[3])
    run_its_command(refusal(*parts), tmp_path)
    assert len(tables(tmp_path / name)["revision"]) == 2_466


def test_deflate64_is_named_with_the_command_that_unpacks_it(refusal, tables, tmp_path):
    packer, name = inflate64.Deflater(), b"w.xml"
    data = packer.deflate(HISTORY) + packer.flush()
    fields = struct.pack("<5H3I2H", 21, 0, 9, 0, 33, zlib.crc32(HISTORY), len(data), len(HISTORY), len(name), 0)
    member = b"PK\3\4" + fields + name + data
    listing = b"PK\1\2" + struct.pack("<H", 21) + fields + bytes(14) + name
    end = b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 1, 1, len(listing), len(member), 0)
    run_its_command(refusal(member + listing + end), tmp_path)
    assert len(tables(tmp_path / "w.xml")["revision"]) == 2_466


@pytest.mark.parametrize("kind", "ctd")
def test_pg_dumps_own_formats_are_named_with_pg_restore(postgresql, refusal, tables, tmp_path, kind):
    postgresql.execute(f"create database backup_{kind}")
    postgresql.execute(
        "create table page as select 1 as page_id, 0 as page_namespace, 'A' as page_title",
        "create table revision as select 1 as rev_id, 1 as rev_page, '20200101000000' as rev_timestamp",
        database=f"backup_{kind}",
    )
    postgresql.dump(f"backup_{kind}", f"-F{kind}", f"-f{tmp_path}/backup")
    run_its_command(refusal(tmp_path / "backup"), tmp_path)
    assert len(tables(tmp_path / "backup-as-text.sql")["revision"]) == 1


def test_a_cut_pg_dumpall_is_refused(refusal):
    whole = gzip.decompress((FOLDER / "pg_dumpall/cluster.sql.gz").read_bytes())
    assert "cut short" in refusal(whole.partition(b"-- PostgreSQL database cluster dump complete")[0])


def test_a_window_that_does_not_fit_is_named(refusal, tables, monkeypatch):
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 31})
    data = packer.compress(HISTORY) + packer.flush()
    with monkeypatch.context() as patch:
        patch.setattr("mwhistory.system.decoding.streams.memory_bytes", lambda: 100_000)
        assert "window of up to 2,048 MiB, which does not fit" in refusal(data)
    monkeypatch.setenv("MWHISTORY_MEMORY", "500m")
    assert len(tables(data)["revision"]) == 2_466


def test_the_text_of_an_sqlite_database_gives_its_rows(home, refusal, tables, tmp_path):
    with closing(sqlite3.connect(FOLDER / "redirect_turkish_i/wiki.sqlite")) as db:
        text = "\n".join(db.iterdump()).encode()
    assert "before its COMMIT" in refusal(text.removesuffix(b"COMMIT;"))
    assert "not authorized" in refusal(text.replace(b"COMMIT;", b"INSERT INTO page SELECT * FROM page;\nCOMMIT;"))
    assert tables(text) == tables(FOLDER / "redirect_turkish_i/wiki.sqlite")
    insert = b"INSERT INTO comment(comment_id, comment_hash, comment_text) VALUES"
    odd = insert + b"(98,0,'a;\nit''s \xc3');\n" + insert + b"(99,0,unistr('a\\u000ab'));"
    tables(text.replace(b"COMMIT;", odd + b"\nCOMMIT;"))
    assert [each["comment_text"] for each in stored(home)["comment"][-2:]] == ["a;\nit's \ufffd", "a\nb"]


def test_a_named_file_that_is_not_used_is_named(load):
    outcome = load(HISTORY, b"CREATE TABLE `categorylinks` (`cl_from` int);\nINSERT INTO `categorylinks` VALUES (1);\n")
    assert (outcome.status, "file1.dat is not used" in outcome.err, "file0.dat is not" in outcome.err) == (
        0,
        True,
        False,
    )


def test_a_contributor_id_of_minus_one_is_none(tables):
    found = tables(re.sub(rb"(</username>\s*<id>)\d+", rb"\g<1>-1", HISTORY))
    assert ({each["rev_user"] or 0 for each in found["revision"]}, found.get("user", [])) == ({0}, [])
