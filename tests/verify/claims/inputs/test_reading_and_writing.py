"""Negative controls for the claims about what a case reads and what a run writes."""

import json
import re
import shutil
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from peririchards import solver
from peririchards.model import units
from peririchards.model.physics import textures
from peririchards.model.tables.profile import profiles
from peririchards.model.tables.record import records
from peririchards.solver.cells import sampling as cell_sampling
from peririchards.solver.collocation import sampling
from peririchards.solver.physics import curves
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.answers import relative_error
from peririchards.verify.claims.inputs import written_files
from peririchards.verify.claims.inputs.impermeable_soil import METHODS
from peririchards.verify.claims.inputs.settings import SETTINGS
from peririchards.verify.claims.inputs.soil_models import SOIL_MODELS
from peririchards.verify.claims.inputs.tables import TABLES
from peririchards.verify.claims.inputs.textures import TEXTURES
from peririchards.verify.running.examine import examine

A_LITTLE = Fraction(1001, 1000)


def verdict_of(claim, levels):
    return examine(replace(claim, levels=levels)).verdict


def change_result(patch, owner, name, change):
    right = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **keywords: change(right(*args, **keywords)))


def mistyped_class(patch):
    patch.setitem(textures.TEXTURES, "loamy-sand", "0.057 0.41 0.125 2.28 350.16")


def wrong_millimetre(patch):
    patch.setitem(units.CENTIMETRES, "mm", A_LITTLE / 10)


def wrong_minute(patch):
    patch.setitem(units.SECONDS, "min", 60 * A_LITTLE)


def late_record(patch):
    change_result(
        patch, records, "Record", lambda read: replace(read, fluxes=(read.fluxes[0], *read.fluxes[:-1]))
    )


def amounts_as_rates(patch):
    change_result(patch, records, "size_of", lambda size: (size[0], False))


def staircase_profile(patch):
    patch.setattr(profiles, "_line", lambda top, above, bottom, below: above)


def weak_filter(patch):
    patch.setattr(sampling, "_FILTER_DEPTH", 35.0)


def ringing_pins(patch):
    patch.setattr(sampling, "without_pins", lambda mesh, theta, pinned: theta)


def flat_beyond_the_centres(patch):
    patch.setattr(cell_sampling, "between_centres", cell_sampling.linear)


def no_snapshots(patch):
    solve = solver.solve
    patch.setattr(solver, "solve", lambda case, snapshots=0, **functions: solve(case, **functions))


def stretched_soil(patch):
    model = curves.SOIL_MODELS["gardner"]
    wrong = model._replace(constants=lambda soil: (1.001 * float(soil.alpha), float(soil.k_s)))
    patch.setitem(curves.SOIL_MODELS, "gardner", wrong)


CONTROLS = {
    "soil-models": [stretched_soil],
    "textures": [mistyped_class, wrong_millimetre, wrong_minute],
    "tables": [late_record, amounts_as_rates, staircase_profile, wrong_millimetre, wrong_minute],
    "settings": [weak_filter, ringing_pins, flat_beyond_the_centres, no_snapshots],
    "written-files": [],  # the command runs in another process, so its files are spoiled instead
}
FEW_LEVELS = [
    (SOIL_MODELS, [("gardner",)]),
    (TEXTURES, [("mm", "min")]),
    (TABLES, [(form, ("cells", "forward-euler")) for form in (1, 5)]),
    (SETTINGS, [level for level in SETTINGS.levels if level[2] == "forward-euler"]),
]


@pytest.mark.parametrize(("claim", "levels"), FEW_LEVELS, ids=[claim.id for claim, _ in FEW_LEVELS])
def test_a_fault_in_reading_or_sampling_is_refuted(claim, levels):
    assert verdict_of(claim, levels) == Verdict.SUPPORTED
    for fault in CONTROLS[claim.id]:
        with pytest.MonkeyPatch.context() as patch:
            fault(patch)
            assert verdict_of(claim, levels) == Verdict.REFUTED, fault.__name__


def scaled(factor):
    return lambda value: [each * factor for each in value] if isinstance(value, tuple) else value * factor


NUDGES = [scaled(A_LITTLE), scaled(1 / A_LITTLE)]
COUNTS = [lambda count: count + 1, lambda count: count - 1]
FORMULAS = [lambda formula: f"1.001*({formula.text})"]
DROPPED = [lambda _: None]
# Each key, the experiment that must notice a change in it, and the changes.
KEYS = {
    "column.depth": ("nodes and times", NUDGES),
    "space.degree": ("nodes and times", COUNTS + DROPPED),
    "space.count": ("nodes and times", COUNTS + DROPPED),
    "space.filter": ("filter", COUNTS + DROPPED),
    "time.end": ("nodes and times", NUDGES),
    "time.step": ("nodes and times", NUDGES),
    "time.allow_unstable": ("allow_unstable", [lambda allowed: not allowed, lambda _: True, *DROPPED]),
    "initial.breaks": ("breaks", NUDGES + DROPPED),
    "initial.theta": ("nodes and times", FORMULAS),
    "initial.head": ("depths and held ends", FORMULAS),
    "output.times": ("nodes and times", NUDGES + DROPPED),
    "output.every": ("nodes and times", NUDGES + DROPPED),
    "output.depths": ("depths and held ends", NUDGES + DROPPED),
}
NOT_READ_BY = {
    "space.degree": {"cells", "elements"},
    "space.count": {"chebyshev", "printed", "elements"},
    "time.step": {"adaptive"},
}


@pytest.mark.parametrize("key", KEYS)
def test_a_solver_that_misreads_a_key_is_refuted_under_each_method(key, monkeypatch):
    (experiment, changes), solve, (table, name) = KEYS[key], solver.solve, key.split(".")
    methods = [each for each in METHODS if NOT_READ_BY.get(key, set()).isdisjoint(each)]
    levels = [level for level in SETTINGS.levels if level[0] == experiment and level[1:] in methods]
    assert levels
    for change in changes:

        def misread(case, change=change, **functions):
            return solve(case.with_settings({key: change(getattr(getattr(case, table), name))}), **functions)

        monkeypatch.setattr(solver, "solve", misread)
        for level in levels:
            assert verdict_of(SETTINGS, [level]) == Verdict.REFUTED, level


@pytest.mark.parametrize("found", [[1.0], [1.0, np.nan], None, [[1.0, 1.0]]])
def test_an_answer_of_another_shape_or_not_a_number_is_wrong(found):
    assert relative_error(found, [1.0, 1.0]) == 1


@pytest.fixture(scope="module")
def shower(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shower")
    written_files.run_commands({"shower": folder})
    return folder


@pytest.fixture
def folder(shower, tmp_path):
    """A copy of the files, which are right until a test spoils them."""
    shutil.copytree(shower, tmp_path, dirs_exist_ok=True)
    assert finding_in(tmp_path).verdict == Verdict.SUPPORTED
    return tmp_path


def finding_in(folder, run="shower"):
    return written_files.WRITTEN_FILES.judge(written_files.read_back(run, folder))


def assert_refuted(path, texts):
    assert texts
    for text in texts:
        path.write_text(text)
        assert finding_in(path.parent).verdict == Verdict.REFUTED, text


@pytest.fixture
def without_xarray(monkeypatch):
    monkeypatch.setattr(written_files, "find_spec", lambda _: None)


@pytest.mark.parametrize("file", ["profiles.csv", "water.csv"])
def test_a_wrong_cell_in_any_column_or_a_lost_row_is_refuted(without_xarray, folder, file):
    *lines, last = (folder / file).read_text().splitlines()
    cells = np.array(last.split(","), dtype=float)
    spoiled = [",".join(map(str, row)) for row in cells + 1e-6 * np.eye(cells.size)]
    assert_refuted(folder / file, ["\n".join([*lines, row]) for row in [*spoiled, ""]])


def test_any_wrong_number_or_unit_in_the_summary_is_refuted(without_xarray, folder):
    text = json.dumps(json.loads((folder / "summary.json").read_text()))
    values = re.finditer(r'(?<=: )(-?\d[-+.e\d]*|"mm"|"h"|null)', text)
    spoiled = [text[: each.start()] + "7" + text[each.end() :] for each in values]
    assert len(spoiled) == 18
    assert_refuted(folder / "summary.json", spoiled)


def test_any_wrong_number_or_unit_in_the_printed_totals_is_refuted(without_xarray, folder):
    text = (folder / "printed").read_text().split("Wrote")[0]
    values = re.finditer(r"\d[-+.e\d]*|\bmm\b|\bh\b", text)
    assert_refuted(folder / "printed", [text[: each.start()] + "7" + text[each.end() :] for each in values])


def test_any_wrong_variable_or_unit_in_netcdf_is_refuted(folder):
    right = pytest.importorskip("xarray").load_dataset(folder / "run.nc", decode_timedelta=False)
    for name, variable in right.variables.items():
        shifted, relabelled = variable.copy(data=variable.values + 1e-6), variable.copy()
        relabelled.attrs["units"] = "m"
        for wrong in (shifted, relabelled):
            right.assign({name: wrong}).to_netcdf(folder / "run.nc", engine="scipy")
            assert finding_in(folder).verdict == Verdict.REFUTED, name


def test_a_missing_file_is_refuted(folder):
    (folder / "water.csv").unlink()
    assert finding_in(folder).verdict == Verdict.REFUTED


def test_the_finding_does_not_depend_on_xarray(folder, request):
    with_it = finding_in(folder)
    request.getfixturevalue("without_xarray")
    assert finding_in(folder) == with_it


def test_no_total_of_the_shower_could_pass_for_another():
    water = written_files.RUNS["shower"]().water
    totals = [water["storage"][0], *(abs(series[-1]) for series in water.values())]
    assert np.diff(np.sort(totals)).min() > 0.1


def test_an_imbalance_of_the_wrong_sign_is_refuted(without_xarray, tmp_path):
    written_files.run_commands({"leak": tmp_path})
    assert finding_in(tmp_path, "leak").verdict == Verdict.SUPPORTED
    summary = json.loads((tmp_path / "summary.json").read_text())
    summary["water"]["imbalance"] *= -1
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert finding_in(tmp_path, "leak").verdict == Verdict.REFUTED
