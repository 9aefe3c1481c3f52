"""The printed formula in Arb, against plain sums of cosines in mpmath."""

import pytest
from mpmath import mp
from peririchards import oracle
from peririchards.model import load_case
from peririchards.oracle.arithmetic.numbers import exact, to_real
from peririchards.oracle.certified.printed import printed_at_surface


@pytest.mark.parametrize("degree", [5, 8])
def test_the_printed_formula_is_enclosed_at_the_surface(degree):
    case = load_case("berino", {"initial.theta": "0.2 + z/500", "kernel.delta": "0.25"})
    found = printed_at_surface(case, degree, 20)
    with mp.workdps(80):  # the enclosure works with 55 digits
        x, ends = [mp.cospi(mp.mpf(j) / degree) for j in range(degree + 1)], [0.5, *[1] * (degree - 1), 0.5]

        def transform(values):
            terms = list(enumerate(zip(ends, values, strict=True)))
            return [
                2 * end * sum(w * v * mp.cospi(mp.mpf(j * n) / degree) for j, (w, v) in terms) / degree
                for n, end in enumerate(ends)
            ]

        def convolved(values):
            return mp.fdot(
                transform([max(4 - 3 / abs(each), 0) if each else 0 for each in x]), transform(values)
            )

        states = [(z, mp.mpf("0.2") + z / 500) for z in (15 * (1 - each) for each in x)]
        k = [oracle.conductivity(case, theta, digits=80) for _, theta in states]
        h = [oracle.head(case, theta, digits=80) - z for z, theta in states]
        kh, beta = [a * b for a, b in zip(k, h, strict=True)], 2 + 6 * mp.log(0.75)
        total = convolved(kh) + k[0] * convolved(h) - h[0] * convolved(k) - beta * kh[0]
        assert found.certified
        assert found.lower <= exact(to_real(case.kernel_scale) / 2 * total, "truth") <= found.upper
