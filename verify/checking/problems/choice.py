"""Which problems carry a check beyond moist soil, for the states that were asked for or that a case holds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....model import Case, InputError
from ....model.units import CENTIMETRES
from ...references.soils import Soil, plain_soil
from ..protocol.problem import Array, End, PlaneProblem, Wall
from .classical_column import usual_excess
from .heads import Span, heads_held, heads_of_trial
from .state_trial import CannotBeTried, StateTrial
from .states import band, bands, front, head_where, water_table
from .trial import Conditions, Trial, depths_of, is_classical
from .with_kernel import dry_band

_WILTING = -15_000  # cm
# Of Se from 0 and from 1. Nearer, an iteration's tolerance in θ would hide the error in the head.
_NEAREST = 1e-5
_FRONT = (1e3, 1e7)  # the least fall of K across a front, and the most that fits in its column
_FRONT_IN_A_PLANE = (1e2, 1e3)  # whose grids are coarser
_RAIN = 0.1  # of k_s, above a water table. With much less, a small error in a flux would move the table far
_STEEP = 100  # a case whose heads span so much of K holds a front
_ACROSS = 4  # square cells in the width of a plane, on the coarsest grid


class Choice(NamedTuple):
    trials: dict[str, list[StateTrial]]  # by state. "wet" lies between moist soil and saturation
    left_out: dict[str, str]  # each state that is not tried, and why
    moist: Span
    held: Span  # by the case


def choose(
    case: Case, conditions: Conditions, named: Sequence[str] | None, moist: Trial, is_explicit: bool
) -> Choice:
    """A state that was named is tried or refused. Any other is tried if the case holds it and it can be."""
    held, tried = heads_held(case), heads_of_trial(moist)
    trials: dict[str, list[StateTrial]] = {}
    left_out: dict[str, str] = {}
    for state in ("dry", "wet", "front", "saturated"):
        is_named = named is not None and state in named
        if named is not None and not is_named:
            left_out[state] = "not asked for"
            continue
        try:
            found = [
                build()
                for alone in _each_soil_alone(case)
                for build in _problems(state, alone, case, conditions, held, tried, is_named, is_explicit)
            ]
        except (CannotBeTried, InputError) as error:  # the second is a source that fits no table
            reason = str(error).removesuffix(".")
            if is_named:
                raise InputError(f"the state {state} cannot be tried: {reason}. Leave it out.") from None
            left_out[state] = reason
            continue
        if found:
            trials[state] = [_in_a_plane(each) for each in found] if case.column.width else found
        else:
            left_out[state] = "not in the case"
    if left_out.get("wet") in ("not asked for", "not in the case"):
        del left_out["wet"]
    return Choice(trials, left_out, tried, held)


def _each_soil_alone(case: Case) -> list[Case]:
    """The interfaces stay. Far from moist soil, two soils' K differ by more than our grids resolve."""
    soils = [layer.soil.as_given() for layer in case.strata]
    return [
        Case(
            units=case.units.as_given(),
            column={"depth": case.column.depth},
            layers=[soil | {"bottom": layer.bottom} for layer in case.strata],
            kernel={"horizon": 0},
            initial={"head": -1},
            time={"end": 1, "step": 1},
        )
        for number, soil in enumerate(soils)
        if soil not in soils[:number]
    ]


def _problems(
    state: str,
    alone: Case,
    case: Case,
    conditions: Conditions,
    held: Span,
    moist: Span,
    is_named: bool,
    is_explicit: bool,
) -> list[Callable[[], StateTrial]]:
    soil, entry = plain_soil(alone.strata[0].soil), float(alone.strata[0].soil.entry_head)
    usual = entry - usual_excess(alone)
    driest, wettest = _limits(soil, entry, usual)
    wilting = _WILTING / float(CENTIMETRES[case.units.length])
    lowest = max(min(held[0], wilting) if is_named else held[0], driest)
    highest = min(held[1], wettest)
    k = soil.conductivity_at_head
    spans: list[Span] = []
    builds: list[Callable[[], StateTrial]] = []
    if state == "dry" and (is_named or lowest < moist[0]):
        spans = bands(soil, lowest, moist[0] if lowest < 1.2 * moist[0] else max(usual, lowest / 1.5))
        if not conditions.source:  # a front forms in the wettest range, which the reference cannot follow
            drier, wetter = spans[0]
            middle = entry - ((entry - drier) * (entry - wetter)) ** 0.5
            spans[:1] = [(middle, wetter), (drier, middle)]
    elif state == "wet" and highest > moist[1]:
        spans = bands(soil, entry + 1.2 * (moist[1] - entry), highest)
    elif state == "front" and (is_named or k(held[1]) > _STEEP * k(max(held[0], driest))):
        fall = np.clip(k(usual) / k(lowest), *(_FRONT_IN_A_PLANE if case.column.width else _FRONT))
        ahead = head_where(k, k(usual) / fall, usual, driest)
        builds = [partial(front, alone, conditions, ahead, usual)]
    elif state == "saturated" and (is_named or held[1] > 0):
        if is_explicit:
            raise CannotBeTried(
                "saturated soil stores nothing, so no step is stable for a solver with a limit"
            )
        drained = head_where(k, _RAIN * k(0.0), entry - (entry - usual) / 4, usual)
        builds = [partial(water_table, alone, conditions, drained, held[1])]
    if state == "dry" and not (is_classical(case) or case.column.width):
        return [partial(dry_band, case, conditions, *span) for span in spans]
    builds += [partial(band, alone, conditions, *span) for span in spans]
    if builds and not is_classical(case):
        raise CannotBeTried("its problems need kernel.horizon = 0")
    return builds


def _limits(soil: Soil, entry: float, usual: float) -> Span:
    """The heads between which θ still tells the head."""
    saturation = replace(soil, theta_r=0.0, theta_s=1.0).water_content
    excess = entry - usual
    driest = head_where(saturation, _NEAREST, usual, entry - 1e5 * excess)
    return driest, head_where(saturation, 1 - 100 * _NEAREST, entry - excess / 100, usual)


def _in_a_plane(trial: StateTrial) -> StateTrial:
    """The same flow at every x."""
    given = trial.problem
    resolutions = tuple(each // 2 for each in trial.resolutions if each <= 256)
    changes = {
        "width": given.depth * _ACROSS / resolutions[0],
        "start": partial(_at_every_x, given.start),
        "start_head": partial(_at_every_x, given.start_head),
        "forcing": _SourceAtEveryX(given.forcing, given.end),
        "top": Wall(given.top.kind, partial(_along_the_wall, given.top)),
        "bottom": Wall(given.bottom.kind, partial(_along_the_wall, given.bottom)),
    }
    return replace(
        trial,
        problem=PlaneProblem(**vars(given) | changes),
        exact=lambda nodes, t: trial.exact(depths_of(nodes), t),
        resolutions=resolutions,
    )


def _at_every_x(function: Any, x: Any, z: Any, *t: Any) -> Array:
    return function(np.asarray(z), *t) + np.zeros(np.shape(x))


def _along_the_wall(end: End, x: Any, t: Any) -> Array:
    return end.value(t) + np.zeros(np.shape(x))


class _SourceAtEveryX(NamedTuple):
    in_depth: Any
    end: float

    def __call__(self, x: Any, z: Any, t: Any) -> Array:
        return _at_every_x(self.in_depth, x, z, t)
