import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from peririchards.report.files import write_together
from peririchards.report.verdicts.files import figure_writers
from peririchards.report.verdicts.latex import tables_tex
from peririchards.report.verdicts.latex_text import latex
from peririchards.report.verdicts.outcome import file_names
from peririchards.verify import Plot

HOSTILE = "[x] \\input{gone} ^^5cundefined 50% & $a_b$ #1 ~ } \\end{tabular} θₙ² ≤ K̄ é 水 \x00\udc80\n\nend"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("50% & a_b", r"50\% \& a\_b"),
        ("\\x{}", r"\textbackslash{}x\{\}"),
        ("--set", "-{}-set"),
        ("Δθ ≤ λ", r"\ensuremath{\Delta}\ensuremath{\theta} \ensuremath{\le} \ensuremath{\lambda}"),
        ("K̄é", r"\={K}\'{e}"),
        ("水", "{[}U+6C34{]}"),
    ],
)
def test_text_stays_text(text, expected):
    assert latex(text) == expected


def test_a_table_has_its_numbers_and_its_label(passing):
    text = tables_tex(passing)
    assert "\\label{tab:order}" in text and "8 & $5.21\\times10^{-3}$ \\\\" in text


def test_claims_whose_ids_are_alike_get_their_own_names(passing):
    claims = tuple(replace(passing.claims[0], id=id) for id in ("a b", "A/b", "../", "水"))
    assert file_names(replace(passing, claims=claims)) == ["a-b", "a-b-2", "claim", "claim-4"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX")
def test_the_tables_compile_and_fit_the_page(report_saying, passing, markup, tmp_path):
    long = replace(passing.claims[0], id="long", rows=tuple({"N": n, "error": 1 / n} for n in range(1, 2500)))
    claims = (*report_saying(HOSTILE).claims, *report_saying(markup).claims, long)
    (tmp_path / "tables.tex").write_text(tables_tex(replace(passing, claims=claims)), encoding="ascii")
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\begin{document}\\input{tables}\\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0 and not re.search("too large|Missing character", done.stdout), done.stdout


def test_plots_are_written_as_vector_files(report_saying, markup, tmp_path):
    troubles = []
    report = report_saying(markup)
    rows = tuple(
        {"n": n, "a": 1 / n, "b": 2 / n, "limit": 3, "case": markup * k} for n in (2, 4) for k in (1, 2)
    )
    plot = Plot("n", ("a", "b"), by=("case",), bound="limit")
    report = replace(report, claims=(replace(report.claims[0], rows=rows, plots=(plot,)),))
    pdf, svg = (
        write_together(tmp_path, figure_writers(report, kind, troubles))[0] for kind in ("pdf", "svg")
    )
    assert (pdf.name, troubles) == ("order.1.pdf", []) and pdf.read_bytes().startswith(b"%PDF")
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.parse(svg).iter()}
    assert "path" in tags and not tags & {"script", "image", "img"}
