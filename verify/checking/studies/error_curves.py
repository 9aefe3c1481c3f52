"""Put a solver's errors before the judge of convergence, and say what its verdict means for the solver."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...claim import Finding, Plot, Row, Verdict, error_figure, order_figure
from ...judge import Convergence, Order, Shape, Slack, judge_order
from ...results import Result
from ..outcomes import result

_CERTAIN = 0.2  # an order that is known so well is told from one that is half an order away
_BETTER = 0.5  # by which an order passes the declared one, to be worth a remark
_SINGLE_PRECISION = 1e-6  # in θ, summed over the steps


@dataclass(frozen=True)
class ErrorCurve:
    """Errors by the number of nodes or of steps, and the order that they should have."""

    errors: Mapping[int, float]
    declared: Order
    floor: float
    quantity: str = "error"
    unit: str = "nodes"
    slack: Slack | None = None

    @property
    def finest(self) -> float:
        return self.errors[max(self.errors)]

    @property
    def at_floor(self) -> bool:
        return self.finest <= self.floor

    @cached_property
    def convergence(self) -> Convergence:
        sizes, errors = list(self.errors), list(self.errors.values())
        found = judge_order(sizes, errors, self.declared, floor=self.floor, slack=self.slack)
        if found.holds is None and self.at_floor and self.declared != "spectral":
            # The floor is generous, and round-off only flattens a slope: one that does not sink is real.
            through = judge_order(sizes, errors, self.declared, slack=self.slack)
            if through.holds is not None:
                is_real = through.holds or through.shape in (Shape.POWER, Shape.RISING)
                return through if is_real else replace(through, verdict=Verdict.INCONCLUSIVE)
        return found

    @property
    def verdict(self) -> Verdict:
        found = self.convergence
        if found.shape == Shape.ROUND_OFF and self.at_floor:  # no order could do better
            return Verdict.SUPPORTED
        if self.declared == "spectral" and found.holds and not self.at_floor:  # it may yet stall
            return Verdict.INCONCLUSIVE
        return found.verdict

    @property
    def needs_levels_between(self) -> bool:
        """Whether round-off has cut short a series that could show an order."""
        clear = sum(error > self.floor for error in self.errors.values())
        return self.at_floor and clear >= 2 and self.convergence.holds is None

    def is_decided(self, fewest_levels: int) -> bool:
        """Whether to stop refining."""
        if self.at_floor:
            return True
        if len(self.errors) < fewest_levels or self.verdict == Verdict.INCONCLUSIVE:
            return False
        return _is_certain(self.convergence) or self.convergence.shape in (Shape.STALL, Shape.GROWTH)

    @property
    def criterion(self) -> str:
        if self.declared == "spectral":
            return f"The {self.quantity} falls faster than any power of the {self.unit}, to {self.floor:.0e}."
        slack = f", less {self.slack.amount:g} for {self.slack.reason}" if self.slack else ""
        return (
            f"The {self.quantity} falls at order {self.declared:g} or faster{slack}, "
            f"or is under {self.floor:.0e} too soon to show an order."
        )

    def finding(self) -> Finding:
        """The grids are chosen as the study goes, so the gate compares those that two checks share."""
        figures = {
            f"error with {size} {self.unit}": error_figure(self.errors[size], self.floor)
            for size in self.errors
        }
        figures["finest error"] = replace(error_figure(self.finest, self.floor), of_all_levels=True)
        if self.convergence.order is not None and self.declared != "spectral":
            figures["order"] = replace(order_figure(self.convergence.order), of_all_levels=True)
        return Finding(self.verdict, _evidence(self), figures, tuple(_remarks(self)))

    def order_result(
        self, dimension: str, criterion: str, found: Finding, rows: Sequence[Row], plot: Plot
    ) -> Result:
        """The study of the order in "space" or in "time"."""
        law = "spectrally" if self.declared == "spectral" else f"at order {self.declared:g}"
        statement = f"The error in {dimension} goes to zero {law}."
        plot = replace(plot, slopes=() if self.declared == "spectral" else (-self.declared,))
        return result(f"{dimension}-order", statement, criterion, found, rows, plot)


def _is_certain(found: Convergence) -> bool:
    return found.uncertainty is not None and found.uncertainty <= _CERTAIN


def _is_sinking(found: Convergence) -> bool:
    return found.shape == Shape.FALLING and not found.holds and not _is_certain(found)


def _evidence(curve: ErrorCurve) -> str:
    found = curve.convergence
    coarsest = min(curve.errors)
    if len(curve.errors) == 1:
        seen = f"With {coarsest} {curve.unit} the {curve.quantity} is {curve.finest:.1e}"
    else:
        seen = (
            f"From {coarsest} to {max(curve.errors)} {curve.unit} the {curve.quantity} goes from "
            f"{curve.errors[coarsest]:.1e} to {curve.finest:.1e}"
        )
    if found.order is None:
        return f"{seen}, which is round-off." if curve.at_floor else f"{seen}, which shows no order."
    if found.shape in (Shape.STALL, Shape.GROWTH):
        behaviour = "stalls" if found.shape == Shape.STALL else "grows"
    elif curve.declared == "spectral" and found.holds:
        behaviour = "falls faster than any power"
    elif _is_sinking(found):
        behaviour = f"its order sinks to {found.order:.2f}"
    else:
        uncertainty = "" if found.uncertainty is None else f" ± {found.uncertainty:.2f}"
        behaviour = f"falls at order {found.order:.2f}{uncertainty}"
    claim = "spectral convergence" if curve.declared == "spectral" else f"order {curve.declared:g}"
    return f"{seen}, and {behaviour}; the claim is {claim}."


def _remarks(curve: ErrorCurve) -> Iterator[str]:
    found = curve.convergence
    if curve.verdict == Verdict.SUPPORTED:
        if curve.declared == "spectral":
            return
        if found.order is None:
            yield "Better than declared: it is at round-off too soon to show an order."
        elif found.order > curve.declared + _BETTER:
            yield f"Better than the declared order {curve.declared:g}."
        return
    if found.shape == Shape.STALL and curve.finest < _SINGLE_PRECISION:
        yield "So small a floor comes from a different equation, single precision or a loose tolerance."
    elif found.shape == Shape.STALL:
        yield "Refinement does not help: this converges to a different equation."
    elif _is_sinking(found):
        yield "A floor or a term of lower order may be taking over."
    if curve.verdict == Verdict.INCONCLUSIVE:
        yield (
            "These runs neither support the order nor refute it. Try another --case, or measure the errors "
            f"with more {curve.unit} yourself and give them to `peririchards order`."
        )
    listed = ", ".join(f"{error:.1e} with {size}" for size, error in sorted(curve.errors.items()))
    yield f"The {curve.quantity} is {listed} {curve.unit}."
