"""report.html: one file, with no script and nothing to fetch."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ...verify import Report
from . import outcome
from .pictures import pictures
from .tables import tables


def page(report: Report) -> str:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else outcome.legible(value),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("page.html.jinja").render(
        report=report,
        failures=outcome.failures(report),
        parts=outcome.parts(report),
        summary=outcome.summary(report),
        about_code=outcome.about_code(report),
        about_paper=outcome.about_paper,
        duration=outcome.duration,
        status=outcome.status,
        setting=outcome.setting,
        pictures=pictures,
        tables=tables,
    )
