"""`order` on tables as programs and papers print them. Unless a test says otherwise, errors are C·h²."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from command import peririchards
from peririchards.model.printed.notation import plain_number
from peririchards.model.printed.numbers import rounding
from peririchards.report import grid_study as report
from peririchards.verify import converges, grid_study

TABLES = Path(__file__).parent / "tables"
SERIES = list(csv.DictReader((TABLES / "series.csv").read_text().splitlines()))


@pytest.fixture
def order(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_draw", lambda grid, studies, path: path.touch())  # most of the time

    def run(text, *options):
        (tmp_path / "table").write_text(text, encoding="utf-8")
        return peririchards("order", tmp_path / "table", "--out", tmp_path, *options)

    return run


def orders(outcome):
    assert outcome.status != 2, outcome.err
    return {name: round(each["order"], 1) for name, each in json.loads(outcome.out)["columns"].items()}


@pytest.mark.parametrize(
    ("name", "options", "status", "expected", "limit"),
    [
        ("bars-and-rules.txt", (), 0, {"error": 2}, None),
        ("extra-columns.csv", (), 0, {"error": 2}, None),
        ("paper.tex", (), 0, {"L^2 error": 2}, None),
        ("rates-under-one-heading.txt", ("--dimension", 2), 1, {"L2": 2, "H1": 1}, None),
        ("rates-under-one-heading.txt", ("--dimension", 2, "--errors", "L2"), 0, {"L2": 2}, None),
        ("labels.md", (), 0, {"runoff": 2}, 3.0),
        ("tecplot.dat", (), 0, {"drag": 2}, 2.85e-3),
    ],
)
def test_the_stored_tables(order, name, options, status, expected, limit):
    outcome = order((TABLES / name).read_text(), "--expected", 2, "--json", *options)
    assert (outcome.status, orders(outcome)) == (status, expected)
    for column in json.loads(outcome.out)["columns"].values():
        assert column["extrapolated"] == pytest.approx(limit)


def test_an_error_that_stalls_fails_under_any_heading(order):
    outcome = order((TABLES / "stall.csv").read_text(), "--expected", 2)
    assert outcome.status == 1 and "stalls" in outcome.out and "L2 as an error" in outcome.out


@pytest.mark.parametrize("series", SERIES, ids=lambda series: series["name"])
def test_the_verdict_is_that_of_converges(order, series):
    errors = dict(zip(map(int, series["cells"].split()), map(float, series["errors"].split()), strict=True))
    claimed = float(series["claimed order"])
    claim = converges("it", error=errors.get, levels=errors, order=claimed)
    verdict = claim.judge([row for level in claim.levels for row in claim.measure(level)]).verdict
    text = "N,error\n" + "".join(f"{cells},{error}\n" for cells, error in errors.items())
    outcome = order(text, "--expected", claimed, "--json")
    assert json.loads(outcome.out)["columns"]["error"]["verdict"] == verdict
    assert verdict in series["right verdict"].split(" or ")
    meets = grid_study(cells=errors, errors=errors.values()).meets(claimed)
    assert (outcome.status == 0) == meets == (verdict == "supported")


# Each has one error of order 2 and, where a second is expected, one of order 1.
PRINTED = {
    "fenics": (
        """
Solving linear variational problem.
h=1.25E-01 E=1.60E-02
h=6.25E-02 E=4.00E-03 r=2.00
h=3.125E-02 E=1.00E-03 r=2.00
""",
        ["E"],
    ),
    "assignments": (
        "N = 8, L2 error = 1.6e-2\nN = 16, L2 error = 4e-3\nN = 32, L2 error = 1e-3",
        ["L2 error"],
    ),
    "mfem": (
        """
Options used:
   --order 1
   --refinements 3
DOFs      h         L^2 error   L^2 rate  H^1 error   H^1 rate
------------------------------------------------------------
81        0.125     0.016       0         0.4         0
289       0.0625    0.004       2         0.2         1
1089      0.03125   0.001       2         0.1         1
Elapsed time: 3.2 s
""",
        ["L^2 error", "H^1 error"],
    ),
    "deal.II": (
        """
Cycle 0:
   Number of active cells: 8
Cycle 1:
   Number of active cells: 16

n cells       L2-error            H1-error
0     8 1.600e-02    -    - 4.000e-01    -
1    16 4.000e-03 4.00 2.00 2.000e-01 1.00
2    32 1.000e-03 4.00 2.00 1.000e-01 1.00
""",
        ["L2-error", "H1-error"],
    ),
    "shared headings": (
        "N L2 error H1 error\n8 1.6e-2 - 0.4 -\n16 4.0e-3 2.0 0.2 1.0\n32 1.0e-3 2.0 0.1 1.0",
        ["L2 error", "H1 error"],
    ),
    "blank rates": (
        "N L2 rate H1 rate\n8 1.6e-2 0.4\n16 4.0e-3 2.0 0.2 1.0\n32 1.0e-3 2.0 0.1 1.0",
        ["L2", "H1"],
    ),
    "blank shared rates": (
        """
 N   L2            H1
 8   1.6e-2        0.4
16   4.0e-3  2.0   0.2  1.0
32   1.0e-3  2.0   0.1  1.0
""",
        ["L2", "H1"],
    ),
    "two rows": (
        """
        L2             H1
 N   error  EOC    error  EOC
 8  1.6e-2   *      0.4    *
16  4.0e-3  2.0     0.2  1.0
32  1.0e-3  2.0     0.1  1.0
""",
        ["L2 error", "H1 error"],
    ),
    "pandas": (
        "    Nx  err_max  cpu\n0    8    0.016  0.1\n1   16    0.004  0.3\n2   32    0.001  1.0",
        ["err_max"],
    ),
    "pandas csv": (",dx,RMSE,order\n0,0.4,0.016,\n1,0.2,0.004,2.0\n2,0.1,0.001,2.0", ["RMSE"]),
    "matlab": (
        """
T =

  3×3 table

    N      errInf     ratio
    __    ________    _____

     8       0.016     NaN
    16       0.004       4
    32       0.001       4
""",
        ["errInf"],
    ),
    "fortran": (
        " run 3 of 3\n  NSTEPS   ERRMAX\n   8  0.16D-01\n  16  0.40-002\n  32  0.10-002\n STOP 0",
        ["ERRMAX"],
    ),
    "rich": (
        """
┏━━━━━┳━━━━━━━━━━┓
┃ Δt  ┃ L∞ error ┃
┡━━━━━╇━━━━━━━━━━┩
│ 0.4 │ 1.6×10⁻² │
│ 0.2 │ 4.0×10⁻³ │
│ 0.1 │ 1.0×10⁻³ │
└─────┴──────────┘
""",
        ["L∞ error"],
    ),
    "tabulate": (
        """
+-------+-----+
| mesh | ||u-uh|| |
+=====+=====+
| 8x8 | 1.6(-2) |
+---+---+
| 16x16 | 4.0(-3) |
+---+---+
| 32 x 32 | 1.0(-3) |
+---+---+
""",
        ["‖u-uh‖"],
    ),
    "org": (
        """
#+NAME: errors
| tau | e |
|-----+---|
| 1/32 | 1.0e-3 (2.00) |
| 1/8 | 1.6e-2 (--) |
| 1/16 | 4.0e-3 (2.00) |
""",
        ["e"],
    ),
    "bars over pairs": (
        """
  N |  L2     rate |  H1  rate
  8 | 1.6e-2   --  | 0.4  --
 16 | 4.0e-3  2.00 | 0.2  1.00
 32 | 1.0e-3  2.00 | 0.1  1.00
""",
        ["L2", "H1"],
    ),
    "bars over shared": (
        """
| N | L2 | H1 |
| 8 | 1.6e-2 - | 0.4 - |
| 16 | 4.0e-3 2.00 | 0.2 1.00 |
| 32 | 1.0e-3 2.00 | 0.1 1.00 |
""",
        ["L2", "H1"],
    ),
    "markdown": (
        """
# Results

We ran 3 grids.

| elements | **L<sub>2</sub>** | time (s) |
|:-:|--:|--:|
| 1,024 | 1.6e-2 | 1 |
| 2,048 | 4.0e-3 | 2 |
| 4,096 | **1.0e-3** | 4 |
""",
        ["L2"],
    ),
    "booktabs": (
        r"""
\begin{table}\caption{Errors, for $p=1$ \& 3 grids}
\begin{tabular}{@{}l*{4}{c}@{}}\toprule
 & \multicolumn{2}{c}{$L^2$} & \multicolumn{2}{c}{$H^1$} \\ \cmidrule(lr){2-3}\cmidrule(lr){4-5}
$h$ & error & order & error & order \\ \midrule % 1 & 2 \\
$2^{-3}$ & \num{1.6e-2} & & $4.0\cdot 10^{-1}$ & --- \\[2pt]
$\frac{1}{16}$ & 4.0E$-$03 & 2.00 & \textbf{0.2} & 1.00 \\
$2^{-5}$ & $1.0\,(-3)$ & 2.00 & $10^{-1}$ & 1.00 \\ \bottomrule
\end{tabular}\end{table}
""",
        ["L^2 error", "H^1 error"],
    ),
    "norms": (
        r"""
$\Delta t$ & $\|u-u_h\|_{L^\infty}$ & EOC \\
0.4 & 1.6e-2 & \\
0.2 & 4e-3 & 2 \\
0.1 & 1e-3 & 2
""",
        ["‖u-u_h‖_L^∞"],
    ),
    "a grid in each column": (
        r"""
$N$ & 8 & 16 & 32 \\ error & 1.6e-2 & 4e-3 & 1e-3 \\ rate & -- & 2 & 2 \\
""",
        ["error"],
    ),
    "logs among the rows": (
        """
h error
Newton converged in 3 iterations
0.4 1.6e-2
Newton converged in 4 iterations
0.2 4e-3

0.1 1e-3
3 runs were made in all
""",
        ["error"],
    ),
    "a summary row": ("N,error,rate\n8,1.6e-2,\n16,4e-3,2\n32,1e-3,2\nmean,,2", ["error"]),
    "units": ("dz,error\n(cm),(-)\n0.4,1.6e-2\n0.2,4e-3\n0.1,1e-3", ["error"]),
    "rates of zero": (
        "N L2 H1\n8 1.6e-2 0.00 0.4 0.00\n16 4e-3 2.00 0.2 1.00\n32 1e-3 2.00 0.1 1.00",
        ["L2", "H1"],
    ),
    "rates left out": ("N L2 H1\n8 1.6e-2 0.4\n16 4e-3 2.00 0.2 1.00\n32 1e-3 2.00 0.1 1.00", ["L2", "H1"]),
    "single spaces": (
        "N L2 error L2 order H1 error H1 order\n8 1.6e-2 0 0.4 0\n16 4e-3 2 0.2 1\n32 1e-3 2 0.1 1",
        ["L2 error", "H1 error"],
    ),
    "rates in brackets": (
        "N   error (rate)\n8   1.6e-2 ( -- )\n16  4.0e-3 ( 2.00)\n32  1.0e-3 ( 2.00)",
        ["error (rate)"],
    ),
    "pandas index": ("     error  rate\nN\n8    0.016   NaN\n16   0.004   2.0\n32   0.001   2.0", ["error"]),
    "deal.II in LaTeX": (
        r"""
\multicolumn{2}{|c|}{n cells} & \multicolumn{2}{c|}{$L^2$-error}\\ \hline
0 & 8 & 1.6e-2 & -\\
1 & 16 & 4e-3 & 2.00\\
2 & 32 & 1e-3 & 2.00\\
""",
        ["L^2-error"],
    ),
    "a degree": ("p,h,error\n1,0.4,1.6e-2\n1,0.2,4e-3\n1,0.1,1e-3", ["error"]),
}


@pytest.mark.parametrize("kind", PRINTED)
def test_a_printed_table(order, kind):
    text, names = PRINTED[kind]
    outcome = order(text, "--json")
    assert orders(outcome) == dict(zip(names, (2, 1), strict=False))
    assert {each["kind"] for each in json.loads(outcome.out)["columns"].values()} == {"error"}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.6-102", 1.6e-102),
        ("1.6D+02", 160),
        ("1.6 x 10^-2", 0.016),
        ("2⁻⁴", 0.0625),
        ("1.6(-2) (1.98)", 0.016),
    ],
)
def test_notations(cell, value):
    assert float(plain_number(cell)) == value


@pytest.mark.parametrize("cell", ["2024-01-02", "10-20", "1/0", "9^999", "1.6(2)", "L2"])
def test_what_is_no_number(cell):
    assert plain_number(cell) is None


def test_the_digits_are_those_of_the_whole_column():
    assert rounding(["0.5", "0.4375", "0", "12.25"]) == pytest.approx([5e-5, 5e-5, 5e-5, 5e-3])
    assert rounding(["0.120E+01", "0.500E-02"]) == pytest.approx([5e-3, 5e-6])


SECOND = "8 1.6e-2\n16 4e-3\n32 1e-3\n"
FIRST = "8 0.4\n16 0.2\n32 0.1\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f'VARIABLES = "N"\n"error"\nZONE T="A", I=3\n{SECOND}ZONE T="B"\n{FIRST}', ("A", "B")),
        (f"Scheme A\nN error\n{SECOND}\nScheme B\nN error\n{FIRST}", ("Scheme A", "Scheme B")),
        (f"N error\n{SECOND}{FIRST}", ("table 1", "table 2")),
        (f"# N error\n{SECOND}\n\n{FIRST}", ("table 1", "table 2")),
        (f"N error\n{SECOND}N error\n64 0.4\n128 0.2\n256 0.1", ("table 1", "table 2")),
    ],
)
def test_several_tables_are_judged_apart(order, text, names):
    outcome = order(text, "--json", "--expected", 2)
    assert outcome.status == 1 and orders(outcome) == {f"{names[0]}: error": 2, f"{names[1]}: error": 1}


@pytest.mark.parametrize("between", ["Warning: h too small", "h is small", "", "# rerun", "Solved 64 cells"])
def test_a_row_after_a_line_of_a_log_is_not_lost(order, between):
    outcome = order(f"N error\n{SECOND}{between}\n64 1e-3", "--expected", 2)
    assert outcome.status != 0 and ("Read 4 rows" in outcome.out or outcome.status == 2)


def test_columns_can_be_named_or_numbered(order, tmp_path):
    text = "level,size,a,b (cm),c\n0,0.4,16,4,1\n1,0.2,4,2,5\n2,0.1,1,1,2"
    assert "--cells or --spacing" in order(text).err
    assert orders(order(text, "--spacing", "size", "--errors", "a", "b", "--json")) == {"a": 2, "b (cm)": 1}
    assert orders(order(SECOND, "--cells", 1, "--errors", 2, "--json")) == {"column 2": 2}
    assert (
        peririchards("order", "--cells", 1, "--errors", 2, tmp_path / "table", "--out", tmp_path).status == 0
    )


def test_it_says_what_it_took_for_what(order):
    said = order(
        "cells,error,flow rate,ponding time,iterations,rate\n8,16,7,7,1,\n16,4,4,4,1,2\n32,1,3,3,2,2"
    ).out
    assert "error as an error, flow rate as a result, ponding time as a result" in said
    assert "Passed over iterations (cost), rate (rate)." in said


def test_a_spacing_overrules_cells_of_another_dimension(order):
    assert orders(order("cells,h,error\n16,0.25,16\n64,0.125,4\n256,0.0625,1", "--json")) == {"error": 2}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (f"N error\n{SECOND}", ("--errors", "L2"), "no column 'L2'. Its columns are N, error"),
        (f"N error\n{SECOND}", ("--cells", "N", "--spacing", "N"), "Give one of them"),
        (f"N error\n{SECOND}", ("--errors", "error", "--results", "2"), "Give it once"),
        (f"N error\n{SECOND}", ("--expected", "fast"), "positive one, or spectral"),
        (f"N error\n{SECOND}64 failed to converge", (), "row 5"),
        (f"N error\n{SECOND}64 ********", (), "no number at N = 64"),
        (f"N error\n{SECOND}64", (), "no number at N = 64"),
        (f"N error\n{SECOND}64 1e-4 7", (), "row 5 has more cells"),
        (f"N rate\n{SECOND}", (), "--errors or --results"),
        (SECOND, (), "--cells or --spacing"),
        ("N,a,b\n8,1,2\n16,1\n32,1,2\n64,1,2", (), "row 3 has fewer cells"),
        ("N,error\n8,1\n16,1,5\n32,1", (), "row 3 has more cells"),
        ("N a b\n8 1.25 2.25\n1600 2.5\n32 1.5 2.5", (), "row 3 has 2 cells"),
        ("N,error,error\n8,16,4\n16,4,2\n32,1,1", ("--errors", "error"), "number: 2 or 3"),
    ],
)
def test_bad_input(order, text, options, cause):
    outcome = order(text, *options)
    assert outcome.status == 2 and cause in outcome.err


def test_an_absurd_order_is_remarked_on_before_the_limit_and_does_not_pass(order):
    outcome = order("cells,drag\n10,5\n20,1.001\n40,1.0009", "--expected", 2)
    assert outcome.status == 1 and outcome.out.index("not credible") < outcome.out.index("Extrapolated")


def test_spectral(order):
    assert (
        order("N,error\n4,3e-2\n8,4e-4\n12,5.5e-6\n16,7.4e-8\n20,1e-9", "--expected", "spectral").status == 0
    )
    assert order(f"N error\n{SECOND}64 2.5e-4", "--expected", "spectral").status == 1


@pytest.mark.parametrize("count", [3, 4, 6])
@pytest.mark.parametrize("power", [1, 2, 4])
def test_results_on_grids_of_unequal_ratios(count, power):
    h = np.array([0.5, 0.35, 0.1, 0.07, 0.03, 0.02][:count])
    study = grid_study(spacings=h, values=3 - h**power)
    assert study.meets(power) and not study.meets(power + 0.5)
    assert not grid_study(spacings=h, values=3 + (-1) ** np.arange(count) * h**power).meets(power)


def test_a_result_in_which_a_lower_order_takes_over_does_not_pass():
    h = 0.5 ** np.arange(2, 8)
    assert not grid_study(spacings=h, values=1 + h**2 + 0.02 * h).meets(2)


def test_a_long_table_is_drawn_with_few_points(tmp_path):
    (tmp_path / "long.csv").write_text("N,error\n" + "".join(f"{n},{n**-2.0}\n" for n in range(1, 3000)))
    assert peririchards("order", tmp_path / "long.csv", "--out", tmp_path, "--expected", 2).status == 0
    assert len(report._thinned(tuple(range(3000)))) <= 200 and (tmp_path / "order.png").exists()
