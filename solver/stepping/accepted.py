"""The one call when an implicit step on cells is accepted. Through it the soil may change between steps."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from ..compiled.system import Network
from ..numerics.arrays import Vector


class AcceptedStep(NamedTuple):
    start: float
    end: float
    theta: Vector  # at the end
    head: Vector
    network: Network


class Response(NamedTuple):
    """Either a change or an earlier end. With neither, the run goes on as if there had been no call.

    `changed` is the network from now on. Its bonds and contacts are changed in place, so a face that may open
    needs a contact from the start, with a share of 0. Its curves are changed by `_replace`, with the same θr
    and θs. Each cell keeps its water, and the next step finds the head for it.

    With `end_at`, a time within the step, the step is undone and the steps that replace it land on that time.
    """

    changed: Network | None = None
    end_at: float = inf


AfterStep = Callable[[AcceptedStep], Response]
