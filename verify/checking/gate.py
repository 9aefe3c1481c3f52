"""Hold a check against an earlier one of the same problems."""

import os
from collections.abc import Mapping, Sequence
from hashlib import sha256

from ...model import Case, InputError
from ..results import Change, Result
from ..running.baseline import Baseline, compare, read_baseline
from .problems.trial import Conditions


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
    return compare(baseline, results, [result.id for result in results])
