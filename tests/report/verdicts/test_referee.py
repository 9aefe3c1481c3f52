"""What a referee needs from every form of the report: the paper, the readings, the commit and the times."""

import html
import io
import re
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt  # comes with rich
from peririchards.report.verdicts.junit import junit
from peririchards.report.verdicts.markdown import markdown
from peririchards.report.verdicts.page import page
from peririchards.report.verdicts.terminal import print_report
from rich.console import Console

TITLE = (
    "Convergence Analysis of a Spectral Numerical Method for a Peridynamic Formulation of Richards' Equation"
)
READINGS = ("Gravity pulls towards larger z.", "The norm is taken at the nodes.")
LISTING = "python - <<'EOF'\nfor n in (1, 2):\n    print(n < 2, '*a* & `b`')\n\nEOF"


def rendered_markdown(report):
    return MarkdownIt("commonmark").enable("table").render(markdown(report))


def terminal(report):
    console = Console(file=io.StringIO(), width=80, color_system=None)
    print_report(report, console)
    return console.file.getvalue()


def words(text):
    return " ".join(html.unescape(text).replace("\u2060", "").split())


@pytest.fixture
def report(passing):
    ours, papers = passing.claims
    papers = replace(
        papers, readings=READINGS, seconds=12.34, finding=replace(papers.finding, reproduce=(LISTING,))
    )
    return replace(passing, claims=(ours, papers), environment={"commit of peririchards": "0123abc"})


@pytest.mark.parametrize("form", [page, rendered_markdown, junit, terminal])
def test_the_paper_is_named_only_where_it_is_judged(report, form):
    assert all(name in words(form(report)) for name in ("Difonzo", "Pellegrino", TITLE, "arXiv:2401.00171"))
    assert "Difonzo" not in form(replace(report, claims=report.claims[:1]))


@pytest.mark.parametrize(
    ("form", "entry"),
    [
        (page, "<li.*?</li>"),
        (page, "<section.*?</section>"),
        (rendered_markdown, "<tr>.*?</tr>"),
        (junit, "<testcase.*?</testcase>"),
        (terminal, r"\n  \S.*?(?=\n  \S|$)"),
    ],
)
def test_the_readings_and_the_time_stand_beside_their_verdict(report, form, entry):
    (said,) = (each for each in re.findall(entry, form(report), re.S) if READINGS[0] in words(each))
    assert all(text in words(said) for text in ("printed", "refuted", READINGS[1], "12.3"))


@pytest.mark.parametrize("form", [page, markdown])
def test_the_commit_comes_before_the_verdicts(report, form):
    assert "0123abc" in form(report).partition("evidence for order")[0]


@pytest.mark.parametrize("form", [page, rendered_markdown])
def test_a_listing_can_be_copied_as_it_is(report, form):
    (code,) = re.findall("<code.*?>(.*?)</code>", form(report), re.S)
    assert html.unescape(code).strip() == LISTING


@pytest.mark.parametrize("form", [page, rendered_markdown])
def test_markup_in_a_reading_stays_text(report, markup, form):
    text = form(replace(report, claims=(replace(report.claims[1], readings=(markup,)),)))
    assert "<script" not in text and words(markup.replace("&", "&amp;")) in words(text)
