"""Fields of a plane as series: cosines in x, and Chebyshev polynomials in depth and time."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebpts1, chebpts2, chebvander
from numpy.typing import ArrayLike

from ..protocol.problem import Array


@dataclass(frozen=True, eq=False)
class Box:
    """The points at which values[x, z, t] are held. Those in depth include the walls."""

    width: float
    depth: float
    end: float
    shape: tuple[int, int, int]

    @property
    def points(self) -> tuple[Array, Array, Array]:
        """They broadcast against the values."""
        across, down, times = self.shape
        x, z = (np.arange(across) + 0.5) * self.width / across, self.depth * (1 + chebpts2(down)) / 2
        return x[:, None, None], z[:, None], self.end * (1 + chebpts1(times)) / 2

    def bases(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> tuple[Array, Array, Array]:
        def polynomials(values: ArrayLike, length: float, count: int) -> Array:
            x = 2 * np.asarray(values) / length - 1
            return chebvander(x, count - 1).reshape(*x.shape, count)

        cosines = np.cos(np.pi * np.asarray(x)[..., None] * np.arange(self.shape[0]) / self.width)
        return cosines, polynomials(z, self.depth, self.shape[1]), polynomials(t, self.end, self.shape[2])

    @property
    def _own_bases(self) -> tuple[Array, Array, Array]:
        return self.bases(*(each.ravel() for each in self.points))

    def series(self, values: Array) -> "Series":
        in_x, in_z, in_t = map(np.linalg.inv, self._own_bases)
        values = np.broadcast_to(values, self.shape)
        return Series(self, np.einsum("ai,bj,ck,ijk->abc", in_x, in_z, in_t, values, optimize=True))

    def slopes(self) -> tuple[Array, Array, Array, Array]:
        """Matrices on the values: ∂/∂x and ∂²/∂x² of cosines, ∂/∂z, and ∂/∂t."""
        (cosines, *polynomials), waves = self._own_bases, np.pi * np.arange(self.shape[0]) / self.width
        sines, inverse = np.sin(self.points[0][:, 0] * waves), np.linalg.inv(cosines)
        in_z, in_t = (
            basis[:, :-1] @ chebder(np.linalg.inv(basis), scl=2 / length)
            for basis, length in zip(polynomials, (self.depth, self.end), strict=True)
        )
        return -sines * waves @ inverse, -cosines * waves**2 @ inverse, in_z, in_t


@dataclass(frozen=True, eq=False)
class Series:
    box: Box
    coefficients: Array

    @property
    def end(self) -> float:
        return self.box.end

    def __call__(self, x: ArrayLike, z: ArrayLike, t: ArrayLike) -> Array:
        in_x, in_z, in_t = self.box.bases(x, z, t)
        now = np.tensordot(in_t, self.coefficients, (-1, -1))
        across = in_x @ now if now.ndim == 2 else np.einsum("...a,...ab->...b", in_x, now)
        return (across * in_z).sum(axis=-1)
