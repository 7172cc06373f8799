"""The views' times at ten million revisions, against those at 100,000."""

import os
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import httpx

from benchmarks import inputs
from benchmarks.measure import MWHISTORY
from benchmarks.speed import run

# Each request differs by its number, so that none is answered from memory.
VIEWS = {
    "a page": "w01wiki/page/{title}_c1000{number}",
    "an account": "w01wiki/user/Steward_c1000{number}",
    "a search in one wiki": "w01wiki/search?q=heron+{number}",
    "a search in all": "search?q=egret+{number}",
    "an overview": "w01wiki?from=2021-0{number}",
    "all edits": "w01wiki/edits?page={number}",
    "a month's edits": "w01wiki/edits?from=2022-0{number}&to=2022-0{number}",
    "all people": "w01wiki/people?page={number}",
    "a month's people": "w01wiki/people?from=2022-0{number}&to=2022-0{number}",
}


def serving(folder: Path) -> None:
    for name, revisions, wikis in (("small", 10**5, 1), ("large", 10**7, 1)):
        inputs.write_even(folder / name / "in", revisions, wikis)
        run(folder / name, "embedded")
    compare_views(folder / "small" / "embedded", folder / "large" / "embedded")


def compare_views(*homes: Path) -> None:
    with ExitStack() as stack:
        client, urls = stack.enter_context(httpx.Client(timeout=60)), []
        for home in homes:
            start, environment = time.perf_counter(), os.environ | {"MWHISTORY_HOME": str(home)}
            command, quiet = [*MWHISTORY, "serve", "--port", "0"], subprocess.DEVNULL
            server = stack.enter_context(
                subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=quiet)
            )
            stack.callback(server.terminate)
            assert server.stdout
            urls.append(server.stdout.readline().split()[2].decode())
            print(f"  serving after {time.perf_counter() - start:.0f} s", flush=True)
        top = client.get(f"{urls[0]}w01wiki?format=csv&table=top_pages").text.splitlines()[1]
        for name, path in VIEWS.items():
            paths = [path.format(title=top.rpartition(" c")[0], number=number) for number in range(1, 10)]
            small, large = (
                median(client.get(url + each).raise_for_status().elapsed.total_seconds() for each in paths)
                for url in urls
            )
            print(f"  {name:<22}{small * 1000:6.0f} ms {large * 1000:6.0f} ms, ratio {large / small:.2f}", flush=True)
