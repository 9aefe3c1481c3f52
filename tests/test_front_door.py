"""What `import peririchards` gives."""

import pickle
import subprocess
import sys

import numpy as np
import peririchards as pr
import pytest
from command import peririchards
from matplotlib.figure import Figure


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def test_importing_costs_nothing():
    assert python("import sys, peririchards; print({'numpy', 'pydantic'} & set(sys.modules))") == "set()\n"
    with pytest.raises(AttributeError, match="sovle"):
        _ = pr.sovle


def test_a_claim_loads_only_the_core():
    loaded = python("import sys; from peririchards.verify import converges; print(*sys.modules)").split()
    assert not {"pydantic", "scipy", "numba", "mpmath", "peririchards.verify.checking"} & set(loaded)
    assert "check" in dir(pr.verify) and pr.verify.checking.check is pr.verify.check


def test_a_solution_shows_itself():
    case = pr.load_case("storm", {"title": "<b>rain</b>"})
    solution = pr.solve(case)
    assert solution.case is case and len(repr(solution)) < 120 and len(repr(solution.history)) < 60
    assert "&lt;b&gt;rain" in solution._repr_html_() and "<b>" not in solution._repr_html_()
    assert isinstance(figure := solution.plot(), Figure) and figure._repr_png_().startswith(b"\x89PNG")
    assert np.array_equal(solution.to_xarray().theta, solution.theta)
    assert np.array_equal(pickle.loads(pickle.dumps(solution)).theta, solution.theta)


def test_a_report_shows_itself():
    report = pr.verify.verify(["kernel-beta"], jobs=1)
    assert repr(report) == "<Report 'peririchards verify': 1 claims, passed>"
    assert "kernel-beta" in report._repr_html_() and "\n" not in repr(report.claims[0])


def test_the_version():
    assert peririchards("--version") == (0, f"peririchards {pr.__version__}\n", "")


def test_without_plots_matplotlib_is_not_loaded(tmp_path):
    code = "import atexit, sys; atexit.register(lambda: print('matplotlib' in sys.modules))\n"
    out = python(
        code + "from peririchards.cli import main; main()", "run", "storm", "--no-plots", "--out", tmp_path
    )
    assert out.endswith("False\n")
    assert {path.name for path in tmp_path.iterdir()} == {"profiles.csv", "water.csv", "summary.json"}


def test_soil_curves_can_be_sent_to_another_process(tmp_path):
    curves = pr.solver.soil_curves(pr.load_case("berino"))
    (tmp_path / "curves").write_bytes(pickle.dumps(curves))
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).head(0.2))"
    assert float(python(code, tmp_path / "curves")) == curves.head(0.2)
