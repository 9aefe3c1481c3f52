"""The gate: hold a run against an earlier report.json."""

import json
import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from ...model.errors import InputError, excerpt
from ...model.text import read_text
from ..claim import Figure, Verdict
from ..results import FORMAT, Change, Result

_MOST_BYTES = 50_000_000
_RENEW = "Use the report.json of a passing `peririchards verify`."


class _Claim(BaseModel):
    id: str
    verdict: Verdict
    figures: dict[str, Annotated[float, Field(strict=True, allow_inf_nan=False)]]
    revision: Annotated[int, Field(strict=True, ge=1)] = 1


class _Settings(BaseModel):
    full: bool | None = None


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
    if before.verdict != after.verdict:
        yield Change(after.id, f"the verdict changed from {before.verdict} to {after.verdict}", True)
    figures = after.finding.figures
    for name, old in before.figures.items():
        if name not in figures:
            yield Change(after.id, f"{name} was {old:.4g} and is no longer measured", True)
        elif abs(figures[name].value - old) > (allowed := figures[name].tolerance(old)):
            direction = _direction(old, figures[name])
            text = f"{name} {direction} from {old:.4g} to {figures[name].value:.4g} (tolerance {allowed:.2g})"
            yield Change(after.id, text, direction != "improved")
    for name in figures:
        if name not in before.figures:
            yield Change(after.id, f"{name} is new, so not gated until the baseline is renewed", False)


def _direction(old: float, figure: Figure) -> str:
    if figure.better == "same":
        return "changed"
    return "improved" if (figure.value < old) == (figure.better == "lower") else "worsened"
