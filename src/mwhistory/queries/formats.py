"""Prints records as a table, CSV or JSON."""

import csv
import io
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from tempfile import SpooledTemporaryFile
from typing import Any

from mwhistory.system.words import FORMULA_START, PLAIN_NUMBER, printable

FORMATS = ["table", "csv", "json"]
LINES_AT_ONCE = 1_000
TABLE_BYTES_IN_MEMORY = 4 << 20
FORMULA = re.compile(f"(?!{PLAIN_NUMBER}){FORMULA_START}")


def show(kind: str, names: list[str], records: Iterable[dict[str, Any]], table: Callable[[Any], None]) -> None:
    if kind == "json":
        print_json(records)
    elif kind == "csv":
        print_csv(names, records)
    else:
        table(records)


def print_json(records: Iterable[dict[str, Any]]) -> None:
    sys.stdout.writelines(as_json(records))


def as_json(records: Iterable[dict[str, Any]]) -> Iterator[str]:
    start = "[\n"
    for record in records:
        yield start + json.dumps([record], indent=1, ensure_ascii=False, default=_plain)[2:-2]
        start = ",\n"
    yield "[]\n" if start == "[\n" else "\n]\n"


def print_csv(names: list[str], records: Iterable[dict[str, Any]]) -> None:
    sys.stdout.writelines(as_csv(names, records))


def as_csv(names: list[str], records: Iterable[dict[str, Any]]) -> Iterator[str]:
    """In pieces of many lines."""
    rows = chain([names], ([record[name] for name in names] for record in records))
    while some := list(islice(rows, LINES_AT_ONCE)):
        csv.writer(text := io.StringIO()).writerows(map(_cell, row) for row in some)
        yield text.getvalue()


def print_table(header: list[str], rows: Iterable[Iterable[Any]]) -> None:
    """Nothing is cut or wrapped, so that a title can be copied and a pipe gets one line a row.

    The widths are known only after the last row, so a long table waits in a file.
    """
    from rich.cells import cell_len

    widths = [0] * len(header)
    with SpooledTemporaryFile(TABLE_BYTES_IN_MEMORY, "w+", encoding="utf-8", newline="\n") as waiting:
        for row in chain([header], rows):
            cells = [printable(_text(value)).replace("\n", " ").replace("\t", " ") for value in row]
            widths = list(map(max, widths, map(cell_len, cells)))
            waiting.write("\t".join(cells) + "\n")
        waiting.seek(0)
        for line in waiting:
            columns = zip(line[:-1].split("\t"), widths, strict=False)
            print("  ".join(text + " " * (width - cell_len(text)) for text, width in columns).rstrip())


def _plain(value: Any) -> float | str:
    return float(value) if isinstance(value, Decimal) else str(value)


def _text(value: Any) -> str:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, dict) for each in value)):
        return json.dumps(value, ensure_ascii=False, default=_plain)
    if isinstance(value, list):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else "" if value is None else str(value)


def _cell(value: Any) -> str:
    text = _text(value)
    return f"'{text}" if not isinstance(value, float) and FORMULA.match(text) else text
