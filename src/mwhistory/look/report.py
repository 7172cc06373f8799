"""One HTML page about a published snapshot, with its charting library inside it."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from mwhistory.durable import replacing
from mwhistory.look.report_data import report_data
from mwhistory.look.status import snapshot_statuses
from mwhistory.publish.reader import Published


def write_report(published: Published, file: Path, wiki: str | None = None) -> None:
    templates = Environment(loader=PackageLoader("mwhistory.look", "."), autoescape=True, undefined=StrictUndefined)
    templates.filters["number"] = lambda value: "" if value is None else f"{value:,}"
    page = templates.get_template("report.html").render(
        **report_data(published, wiki and published.wiki(wiki)),
        refused=[each for each in snapshot_statuses(published.home) if each["status"] == "refused"],
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
    )
    with replacing(file) as draft:
        draft.write_text(page, "utf-8")
