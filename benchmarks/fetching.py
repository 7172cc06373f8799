"""A first fetch of 100,000 revisions from a real MediaWiki, against a bare loop over its requests. Then a refresh."""

import gzip
import json
import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import httpx

from benchmarks.measure import MWHISTORY, measure
from benchmarks.scoring import WIKIS
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.load.loader import load
from mwhistory.load.refresh import refresh
from mwhistory.load.request import Request
from mwhistory.system.reporting import Reporter
from simulator.mariadb import running_mariadb
from simulator.mediawiki import BOT_NAME, BOT_PASSWORD, MediaWiki

COPIES = 33
# Each copy of the test wiki has its own ids, titles and names. These columns hold ids, and these get a suffix.
IDS = r"(?!.*(namespace|tag_id|role_id|model|anon|deleted|rc_id))(.*_(id|page|actor|user|latest|rev|origin))"
NAMES = {"page_title": "_", "ar_title": "_", "log_title": "_", "user_name": " ", "actor_name": " "}
TABLES = "page revision archive logging user user_groups actor comment revision_comment_temp slots content"


def fetching(folder: Path) -> None:
    with running_mariadb(folder) as port:

        def client(arguments: list[str], given: bytes) -> bytes:
            command = ["mariadb", "--no-defaults", "-h127.0.0.1", f"-P{port}", "-uroot", *arguments]
            return subprocess.run(command, input=given, capture_output=True, check=True).stdout

        with MediaWiki(folder, "alphawiki", client).serving(port) as wiki:
            wiki.restore(gzip.decompress((WIKIS / "alphawiki/modern.sql.gz").read_bytes()))
            few = measure(*MWHISTORY, "load", f"{wiki.url}/api.php", home=folder / "few")
            _multiply(wiki)
            _compare(wiki, folder, few.peak_megabytes)


def _compare(wiki: MediaWiki, folder: Path, few_megabytes: float) -> None:
    url, first = f"{wiki.url}/api.php", {}
    logins = {"a visitor": {}, "a bot": {"MWHISTORY_API_USER": BOT_NAME, "MWHISTORY_API_PASSWORD": BOT_PASSWORD}}
    for name, login in logins.items():
        first[name] = _requests(login, load, Home(folder / name), Request([url], snapshot="2024-12"))
    start = time.perf_counter()
    with httpx.Client(timeout=120) as bare:
        for request in first["a visitor"]:
            json.loads(bare.send(request).content)
    loop, cost = time.perf_counter() - start, measure(*MWHISTORY, "load", url, home=folder / "timed")
    print(f"\n{read_loads(Home(folder / 'a visitor'), '2024-12')['alphawiki'].sizes}")
    print(f"  load {cost}, and {few_megabytes:.0f} MB for 3,068 revisions")
    print(f"  bare loop {loop:.1f} s; ratio {cost.seconds / loop:.2f}", flush=True)
    _add_one_percent(wiki)
    for name, login in logins.items():
        asked = len(_requests(login, refresh, Home(folder / name), "2025-01", False, 0, Reporter()))
        print(
            f"  {name}: {len(first[name])} requests at first, {asked} to refresh, ratio {asked / len(first[name]):.3f}"
        )
    print(f"  now {read_loads(Home(folder / 'a visitor'), '2025-01')['alphawiki'].sizes}", flush=True)


def _requests(login: dict[str, str], function: Any, *arguments: Any) -> list[httpx.Request]:
    sent, send = [], httpx.Client.send

    def recording(client: httpx.Client, request: httpx.Request, **options: Any) -> httpx.Response:
        sent.append(request)
        return send(client, request, **options)

    with patch.dict(os.environ, login), patch.object(httpx.Client, "send", recording):
        function(*arguments)
    return sent


def _multiply(wiki: MediaWiki) -> None:
    """In all but the first copy, a move's target keeps its old title, which changes nothing for a fetch."""
    for table in TABLES.split():
        columns = [line.split()[0] for line in wiki.sql(f"describe `{table}`")]
        values = [
            f"concat({each}, '{NAMES[each]}', seq)" if each in NAMES
            else f"if({each} > 0, {each} + seq * 10000, {each})" if re.fullmatch(IDS, each)
            else each
            for each in columns
        ]  # fmt: skip
        wiki.sql(f"insert into `{table}` select {', '.join(values)} from `{table}`, seq_1_to_{COPIES - 1}")
    wiki.sql("analyze table revision, archive, logging, page, actor, comment, revision_comment_temp, user")


def _add_one_percent(wiki: MediaWiki) -> None:
    """A thousand edits, and as many moves, deletions, blocks and renames as the test wiki has to those."""
    new, when = "900000 + row_number() over ()", "date_format('2025-01-01' + interval id second, '%Y%m%d%H%i%s')"
    wiki.sql(f"""
        create table fresh as select {new} as id, page_id, page_latest
            from (select * from page order by crc32(page_id) limit 800) as chosen;
        insert into revision select id, rev_page, rev_comment_id, rev_actor, {when},
            0, 0, rev_len, rev_id, rev_sha1 from fresh join revision on rev_id = page_latest;
        insert into revision_comment_temp select id, 1 from fresh;
        insert into slots select id, slot_role_id, slot_content_id, id
            from fresh join slots on slot_revision_id = page_latest;
        update page join fresh using (page_id) set page.page_latest = id;
    """)
    is_plain = "page_namespace = 0 and page_title rlike '^[A-Za-z_0-9]+$'"
    titles = wiki.sql(f"select page_title from page where {is_plain} order by crc32(page_title) limit 190")
    wiki.script("moveBatch", "--u", "Admin", given="".join(f"{each}|{each}_moved\n" for each in titles[:120]))
    wiki.script("deleteBatch", "-u", "Admin", given="\n".join(titles[120:]))
    names = wiki.sql("select user_name from user where user_name rlike '^[A-Za-z 0-9]+$' and user_id > 9 limit 30")
    wiki.script("blockUsers", "--performer", "Admin", given="\n".join(names))
    for name in names[:8]:
        wiki.rename(name, f"{name} anew")
