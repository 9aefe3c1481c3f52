"""The terms of the equation, and the ways in which a solver can have one of them scaled."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ..protocol.problem import Array, Problem


class Factors(NamedTuple):
    """Each is the solver's term over the right one. An end's term is its head, its flux or its drainage."""

    conductivity: float = 1
    gravity: float = 1
    storage: float = 1
    source: float = 1
    kernel: float = 1
    top: float = 1
    bottom: float = 1


Profile: TypeAlias = Callable[[Array], Array]  # θ at the end time, on any nodes
Reference: TypeAlias = Callable[[Factors], Profile]


class NoSolution(Exception):
    """With these factors the reference does not reach the end time."""


class Fault(NamedTuple):
    """A wrong term, and the ends that a solver computes from it."""

    term: str
    ends: tuple[str, ...] = ()

    def factors(self, factor: float) -> Factors:
        return Factors(**dict.fromkeys((self.term, *self.ends), factor))


def faults_in(problem: Problem) -> list[Fault]:
    kinds = {"top": problem.top.kind, "bottom": problem.bottom.kind}
    faults = [Fault(term) for term in ("conductivity", "gravity", "storage", "source")]
    faults += [Fault(end) for end, kind in kinds.items() if kind != "closed"]
    if kinds["bottom"] == "free":  # which some write as K, and some as gravity's flux
        faults.append(Fault("gravity", ("bottom",)))
    if problem.kernel:
        faults.append(Fault("kernel"))
        # The kernel also spreads a flux over the soil, unless the solver normalises those shares.
        if spread := tuple(end for end, kind in kinds.items() if kind in ("flux", "free")):
            faults.append(Fault("kernel", spread))
    return faults
