"""Hold a check against an earlier one of the same problems."""

import os
import re
from collections.abc import Mapping, Sequence
from hashlib import sha256

from ...model import Case, InputError
from ..results import Change, Result
from ..running.baseline import Baseline, compare, read_baseline
from .problems.trial import Conditions

_OF_A_LEVEL = re.compile(r" (with|on|at) [\w ]*\d")  # as in "error with 64 nodes"


def fingerprint(case: Case, conditions: Conditions) -> str:
    """Errors can be compared only for the same column, soils, kernel and ends."""
    soils = [(layer.bottom, dict(layer.soil) | {"name": None}) for layer in case.strata]
    given = (case.column.depth, case.column.width, soils, dict(case.kernel), conditions[:3])
    return sha256(repr(given).encode()).hexdigest()[:12]


def baseline_for(path: str | os.PathLike[str], settings: Mapping[str, object]) -> Baseline:
    baseline = read_baseline(path, ["runs"], full=False)
    if baseline.settings.problems not in (None, settings["problems"]):
        raise InputError(
            f"{path}: the baseline is of another case, or of other ends. Give the --case, --set, --top, "
            "--bottom and --no-source that it was made with, or save a new one."
        )
    return baseline


def changes_from(baseline: Baseline, results: Sequence[Result]) -> tuple[Change, ...]:
    """A study stops refining once it is decided. So a better solver may need fewer levels, and lose none."""
    measured = {result.id: result.finding.figures for result in results}
    shared = baseline.model_copy(deep=True)
    for claim in shared.claims:
        figures = measured.get(claim.id, {})
        levels = {name for name in claim.figures if _OF_A_LEVEL.search(name)}
        if levels & figures.keys() and levels - figures.keys():
            claim.figures = {
                name: claim.figures[name] for name in claim.figures if name in levels & figures.keys()
            }
    return compare(shared, results, [*measured, "diagnosis"])  # which only a wrong solver has
