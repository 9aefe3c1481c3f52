"""Hypothesis strategies for soils, kernels, states and whole cases. They need the extra `hypothesis`.

All are in centimetres and seconds, with short decimals, so that a counterexample is easy to read.
"""

from math import log10
from typing import Any

from .model import Case
from .model.physics.kernels import CENTRED_SHAPES
from .model.physics.soils import SOILS

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError('peririchards.strategies needs Hypothesis. Run: pip install "hypothesis"') from error

__all__ = ["cases", "kernels", "soils", "states"]

Section = dict[str, Any]


def decimals(low: float, high: float) -> st.SearchStrategy[float]:
    return st.integers(round(1000 * low), round(1000 * high)).map(lambda thousandths: thousandths / 1000)


def magnitudes(low: float, high: float) -> st.SearchStrategy[float]:
    return decimals(log10(low), log10(high)).map(lambda power: float(f"{10**power:.3g}"))


def _soils_of(model: str) -> st.SearchStrategy[Section]:
    """Van Genuchten's span the textures from clay to sand. Other models vary about their example."""
    own = {key: magnitudes(value / 1.25, value * 1.25) for key, value in SOILS[model].example.items()}
    if model == "van-genuchten":
        own = {"alpha": magnitudes(0.005, 0.15), "n": decimals(1.09, 4), "l": decimals(-1, 2)}
    shared = {"theta_r": decimals(0, 0.1), "theta_s": decimals(0.3, 0.55), "k_s": magnitudes(1e-6, 1e-2)}
    return st.fixed_dictionaries({"model": st.just(model), **own, **shared})


def soils(model: str | None = None) -> st.SearchStrategy[Section]:
    """Sections for `Case(soil=…)`, of one model or of any."""
    return st.one_of([_soils_of(name) for name in SOILS if model in (None, name)])


def kernels(shape: str | None = None) -> st.SearchStrategy[Section]:
    """Sections for `Case(kernel=…)`, of one shape or of any. They suit a column of 5 cm or more."""
    horizons, powers = st.just(0) | decimals(0.1, 5), st.integers(0, 2)
    by_shape = {name: {"horizon": horizons, "power": powers} for name in CENTRED_SHAPES}
    by_shape["distributed"] = {"delta": magnitudes(0.05, 1), "scale": magnitudes(0.1, 10)}
    chosen = [{"shape": st.just(name), **keys} for name, keys in by_shape.items() if shape in (None, name)]
    return st.one_of([st.fixed_dictionaries(keys) for keys in chosen])


def states(case: Case) -> st.SearchStrategy[str]:
    """Formulas for θ(z) that are analytic, and unsaturated in each of the case's soils."""
    driest = float(max(layer.soil.theta_r for layer in case.strata))
    span = float(min(layer.soil.theta_s for layer in case.strata)) - driest

    def wave(mean: float, amplitude: float, number: float, phase: float) -> str:
        cosine = f"cos({number}*z/{float(case.column.depth):g} + {phase})"
        return f"{driest + span * mean:.4g} + {span * amplitude:.3g}*{cosine}"

    return st.builds(wave, decimals(0.5, 0.7), decimals(0.01, 0.2), decimals(0.5, 4), decimals(0, 6.283))


@st.composite
def _cases(draw: st.DrawFn) -> Case:
    case = Case(
        column={"depth": draw(st.integers(5, 200))},
        soil=draw(soils()),
        kernel=draw(kernels()),
        initial={"head": -1},
        space={"method": "cells", "count": draw(st.integers(4, 48))},
        time={"end": draw(magnitudes(10, 1e4)), "method": "adaptive"},
    )
    return case.with_settings({"initial.theta": draw(states(case))})


def cases() -> st.SearchStrategy[Case]:
    """Closed columns with no source, on few cells, each of which solves in milliseconds."""
    return _cases()
