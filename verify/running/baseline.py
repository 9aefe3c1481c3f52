"""The gate: hold a run against a saved baseline, or an earlier report.json."""

import json
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, NonNegativeInt, ValidationError, model_validator

from ...model.errors import InputError, excerpt
from ...model.text import read_text
from ..claim import Figure, Verdict, verdict
from ..kinds.bounded import bound_figures
from ..kinds.converges import error_figures
from ..results import FORMAT, Change, Result

_MOST_BYTES = 50_000_000
_RENEW = "Make one with --save-baseline, or use the report.json of a passing run."

_Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


class _Array(BaseModel):
    shape: list[NonNegativeInt]
    values: list[_Number]

    @model_validator(mode="after")
    def _fills_its_shape(self) -> Self:
        if prod(self.shape) != len(self.values):
            raise ValueError(f"{len(self.values)} values do not fill the shape {self.shape}")
        return self


class _Claim(BaseModel):
    id: str
    verdict: Verdict
    figures: dict[str, _Number]
    revision: Annotated[int, Field(strict=True, ge=1)] = 1
    result: _Array | None = None
    table: Any = None  # read only where an earlier release stored no figure for each level


class _Settings(BaseModel):
    full: bool | None = None
    problems: str | None = None  # of a check


class Baseline(BaseModel):
    """What the gate reads of a report. Tolerances come from the claims, so no file can loosen them."""

    claims: list[_Claim] = Field(min_length=1)
    settings: _Settings = _Settings()


def read_baseline(path: str | os.PathLike[str], ids: Collection[str], full: bool) -> Baseline:
    """A baseline that a run of these claims can be held against."""
    try:
        baseline = _parse(read_text(Path(path), _MOST_BYTES).content)
        stored = [claim.id for claim in baseline.claims]
        if len(set(stored)) < len(stored):
            raise InputError(f"the baseline lists a claim twice. {_RENEW}")
        if not set(stored) & set(ids):
            raise InputError(f"the baseline has none of this run's claims, so it gates nothing. {_RENEW}")
        if baseline.settings.full not in (None, full):
            word = "without" if full else "with"
            raise InputError(f"the baseline was made {word} --full, on other grids. Run {word} --full too.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return baseline


def stored_ids(path: Path) -> set[str]:
    """Those of the claims in a file, if it is a baseline."""
    try:
        return {claim.id for claim in _parse(read_text(path, _MOST_BYTES).content).claims}
    except InputError:
        return set()


def _parse(text: str) -> Baseline:
    if not text.strip():
        raise InputError(f"the baseline is empty. {_RENEW}")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the baseline is not valid JSON: {error}. {_RENEW}") from None
    found = content.get("format") if isinstance(content, dict) else None
    if type(found) is not int or found < 1:
        raise InputError(f"the baseline is not a report: it has no format number. {_RENEW}")
    if found > FORMAT:
        raise InputError(
            f"the baseline has format {found}, which is newer than {FORMAT}. Upgrade peririchards."
        )
    try:
        return Baseline.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        place = excerpt(".".join(map(str, first["loc"])))
        raise InputError(f"the baseline is damaged at {place}: {first['msg']}. {_RENEW}") from None


def gate(
    baseline: Baseline, results: Sequence[Result], existing: Collection[str]
) -> tuple[tuple[Result, ...], tuple[Change, ...]]:
    """The results, now judged against the stored ones where they have any, and the changes."""
    stored = {claim.id: claim for claim in baseline.claims}
    judged = tuple(_against_stored(stored.get(result.id), result) for result in results)
    return judged, compare(baseline, judged, existing)


def _against_stored(before: _Claim | None, after: Result) -> Result:
    snapshot = after.finding.snapshot
    if not (snapshot and before and before.result and before.revision == after.revision):
        return after
    matches, evidence = snapshot.against(before.result.shape, before.result.values)
    return replace(after, finding=replace(after.finding, verdict=verdict(matches), evidence=evidence))


def compare(baseline: Baseline, results: Sequence[Result], existing: Collection[str]) -> tuple[Change, ...]:
    """Every difference that matters. A claim that exists but was not selected has not vanished."""
    stored = {claim.id: claim for claim in baseline.claims}
    changes = [Change(name, "the claim has vanished", True) for name in stored if name not in existing]
    for result in results:
        if result.id in stored:
            changes += _claim_changes(stored[result.id], result)
        else:
            changes.append(Change(result.id, "new, so not gated until the baseline is renewed", False))
    return tuple(changes)


def _claim_changes(before: _Claim, after: Result) -> Iterator[Change]:
    if before.revision < after.revision:
        yield Change(
            after.id, "redefined, so only its recorded verdict is gated until the baseline is renewed", False
        )
        return
    if before.revision > after.revision:
        yield Change(after.id, "the baseline holds a later definition of this claim", True)
        return
    if before.result or after.finding.snapshot:
        yield from _result_changes(before, after)
    elif before.verdict != after.verdict:
        yield Change(after.id, f"the verdict changed from {before.verdict} to {after.verdict}", True)
    yield from _figure_changes(_stored_figures(before, after), after)


def _result_changes(before: _Claim, after: Result) -> Iterator[Change]:
    """The stored verdict tells of a still earlier baseline, so only the stored values count."""
    snapshot = after.finding.snapshot
    if snapshot is None:
        yield Change(after.id, "the stored result is no longer measured", True)
    elif before.result is None:
        yield Change(after.id, "the baseline has this claim without its result. Renew the baseline", True)
    elif not snapshot.against(before.result.shape, before.result.values)[0]:
        yield Change(after.id, "the result is not the stored one", True)


def _figure_changes(stored: dict[str, float], after: Result) -> Iterator[Change]:
    figures = after.finding.figures
    added = [name for name in figures if name not in stored]
    for name, old in stored.items():
        if name not in figures:
            yield Change(after.id, f"{name} was {old:.4g} and is no longer measured", True)
        elif added and figures[name].of_all_levels:
            continue
        elif abs(figures[name].value - old) > (allowed := figures[name].tolerance(old)):
            direction = _direction(old, figures[name])
            text = f"{name} {direction} from {old:.4g} to {figures[name].value:.4g} (tolerance {allowed:.2g})"
            yield Change(after.id, text, direction != "improved")
    for name in added:
        yield Change(after.id, f"{name} is new, so not gated until the baseline is renewed", False)


def _stored_figures(before: _Claim, after: Result) -> dict[str, float]:
    """Earlier releases stored one figure for all the levels of `converges` or `bounded`.

    Their table has each level, and takes the place of that figure. Their order came from another fit.
    """
    for summary, by_level in (("finest error", error_figures), ("share of the bound", bound_figures)):
        if summary in before.figures and summary not in after.finding.figures:
            with suppress(LookupError, TypeError, ValueError, AttributeError):  # then it is not measured
                if figures := by_level(before.table):
                    return {name: figure.value for name, figure in figures.items()}
    return before.figures


def _direction(old: float, figure: Figure) -> str:
    if figure.better == "same":
        return "changed"
    return "improved" if (figure.value < old) == (figure.better == "lower") else "worsened"
