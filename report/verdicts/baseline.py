"""Only what the gate reads of a report, in a form that a person can review."""

from collections.abc import Callable

from ...verify.results import FORMAT, Report, Result

_DIGITS = 17  # which give any float back exactly


def as_baseline(report: Report) -> dict[str, object]:
    """Claims stand in the order of their ids. Nothing in it tells of the machine or the time."""
    return {
        "format": FORMAT,
        "settings": {name: report.settings[name] for name in ("full", "problems") if name in report.settings},
        "claims": [_stored(claim) for claim in sorted(report.claims, key=lambda claim: claim.id)],
    }


def _stored(claim: Result) -> dict[str, object]:
    stored: dict[str, object] = {"id": claim.id, "verdict": claim.verdict}
    if claim.revision > 1:
        stored["revision"] = claim.revision
    stored["figures"] = {
        name: _shortest(figure.value, figure.tolerance) for name, figure in claim.finding.figures.items()
    }
    if snapshot := claim.finding.snapshot:
        values = [_shortest(value, snapshot.tolerance) for value in snapshot.values]
        stored["result"] = {"shape": list(snapshot.shape), "values": values}
    return stored


def _shortest(value: float, tolerance: Callable[[float], float]) -> float:
    """With the fewest digits that use at most a tenth of the tolerance. Mere round-off becomes 0."""
    for digits in range(_DIGITS):
        rounded = float(f"{value:.{digits}g}") if digits else 0.0
        if abs(rounded - value) <= tolerance(rounded) / 10:
            return rounded
    return value
