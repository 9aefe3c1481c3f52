"""How the levels of our own claims are grouped into tasks, and which start first."""

from collections.abc import Sequence
from typing import Any

from ..claim import Claim, Part
from .examine import levels_of

# About how many seconds each of the dearer claims takes. Begun last, one would leave the other workers idle.
SECONDS = {
    "boundary-conditions": 5,
    "storm": 3,
    "plane-operator": 2.5,
    "written-files": 2,
    "order-judge": 1.5,
    "manufactured-space": 1.5,
    "exact-flows": 1.5,
    "plane-orders": 1.5,
    "season": 1.2,
}
# Their levels share references, which each worker would otherwise compute again.
IN_ONE_TASK = {"boundary-conditions", "exact-flows", "plane-orders", "operator-consistency"}


def longest_first(claims: Sequence[Claim]) -> list[Claim]:
    return sorted(claims, key=lambda claim: 0 if claim.part == Part.OWN else -SECONDS.get(claim.id, 0))


def levels_by_task(claim: Claim, full: bool) -> list[Sequence[Any]]:
    levels = levels_of(claim, full)
    if claim.part != Part.OWN and claim.id in IN_ONE_TASK:
        return [levels]
    return [[level] for level in levels]
