"""Right solvers of which any term can be scaled, and seeded draws of them."""

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from columns import column
from in_process import check_here
from peririchards.model import load_case
from peririchards.verify.checking.protocol.problem import End

from . import centred, grids, matrices
from .classical import Design

CASES = {
    "loam": column(),
    "layers": column(layers=[{"bottom": 40, "name": "loam"}, {"bottom": 100, "name": "sandy-loam"}]),
    "haverkamp": load_case("celia-haverkamp"),
    "new mexico": load_case("celia-new-mexico"),
    "berino": load_case("berino"),
    "uniform": load_case("berino", {"kernel": {"shape": "uniform", "horizon": 3, "power": 1}}),
}


def classical(design=Design(), conductivity=1, gravity=1, storage=1, source=1, top=1, bottom=1):  # noqa: B008
    """The design's solver, on a problem that has the wrong terms."""

    def solve(problem, resolution, steps):
        # With u = h/gravity, the flux K·(gravity − ∂h/∂z) is gravity·K·(1 − ∂u/∂z).
        def scaled(end, factor):
            return End(end.kind, end.series * (factor / gravity if end.kind == "head" else factor))

        wrong = SimpleNamespace(
            **{name: getattr(problem, name) for name in ("depth", "end", "interfaces", "soils")},
            top=scaled(problem.top, top),
            bottom=scaled(problem.bottom, bottom),
            source=lambda z, t: source * problem.source(z, t),
            initial_head=lambda z: problem.initial_head(z) / gravity,
            water_content=lambda u, z: storage * problem.water_content(gravity * u, z),
            capacity=lambda u, z: storage * gravity * problem.capacity(gravity * u, z),
            conductivity_at_head=lambda u, z: (
                conductivity * gravity * problem.conductivity_at_head(gravity * u, z)
            ),
        )
        z, stored = design(wrong, resolution, steps)
        return z, stored / storage

    return solve


def with_bonds(conductivity=1, gravity=1, storage=1, source=1, kernel=1, top=1, bottom=1):
    """Cells and Heun's method. Open ends need the uniform kernel of power 1."""

    def solve(problem, resolution, steps):
        grid, dt = grids.cells(problem.depth, resolution), problem.end / steps
        z = grid.nodes
        matrix = kernel * (matrices.exact if problem.kernel_breaks[0] else centred.moments)(problem, grid)

        def rate(theta, t):
            k, h = conductivity * problem.conductivity(theta), problem.head(theta) - gravity * z
            gain = (matrix @ (k * h) + k * (matrix @ h) - h * (matrix @ k)) / 2
            for end, factor, depth in ((problem.top, top, 0), (problem.bottom, bottom, problem.depth)):
                distance, flux = np.abs(z - depth), factor * end.value(t)
                if end.kind == "head":
                    mean = (k + conductivity * problem.conductivity_at_head(flux)) / 2
                    flux = kernel * mean * (flux - gravity * depth - h) / distance
                elif end.kind == "free":
                    flux = factor * (k[-2] - 3 * k[-1]) / 2
                gain += 2 * np.maximum(problem.horizon - distance, 0) / problem.horizon**2 * flux
            return (gain + source * problem.source(z, t)) / storage

        theta = problem.initial(z)
        for t in dt * np.arange(steps):
            first = rate(theta, t)
            theta = theta + dt / 2 * (first + rate(theta + dt * first, t + dt))
        return z, theta

    return solve


class Draw(NamedTuple):
    case: str
    ends: tuple[str, str]
    source: bool
    factors: dict
    design: Design = Design()

    def check(self):
        case = CASES[self.case]
        if self.case in ("berino", "uniform"):
            return check_here(with_bonds(**self.factors), 2, 2, case, self.ends, states=["moist"])
        return check_here(
            classical(self.design, **self.factors), 2, 1, case, self.ends, self.source, states=["moist"]
        )


def draw(seed, wrong=1):
    """So many of a problem's terms, each off by 0.5% to 50%."""
    random = np.random.default_rng(seed)

    def choice(*options):
        return options[random.integers(len(options))]

    case = choice(*CASES)
    ends = choice("closed", "flux", "head"), choice("closed", "flux", "head", "free")
    if case in ("berino", "uniform"):
        ends = ("closed", "closed") if case == "berino" else choice(("flux", "free"), ("head", "flux"))
    source = case in ("berino", "uniform") or choice(True, True, False)
    terms = ["gravity", "storage"] + ["source"] * source + ["kernel"] * (case in ("berino", "uniform"))
    terms += ["conductivity"] * (case != "berino")  # where K and the kernel give one and the same solver
    scalable = ("flux", "head", "free") if case == "uniform" else ("flux", "head")
    terms += [name for name, kind in zip(("top", "bottom"), ends, strict=True) if kind in scalable]
    factors = {
        str(term): 1 + choice(-1, 1) * 0.005 * 100 ** random.random()
        for term in random.choice(terms, wrong, replace=False)
    }
    design = Design() if case == "layers" else choice(Design(), Design("arithmetic", nodes=True))
    return Draw(case, ends, source, factors, design)
