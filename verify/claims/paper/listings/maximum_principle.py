# Berino's soil with S = 0, on x in [-1, 1], where the depth is z = 15(1 - x) cm.
# theta starts at most 0.2, and lower at both ends. So L > 0 at its crest breaks the bound.
from scipy.integrate import quad


def curves(theta: float) -> tuple[float, float]:
    se = (theta - 0.0286) / (0.3658 - 0.0286)
    m = 1 - 1 / 2.239
    return 0.0063 * se**0.5 * (1 - (1 - se ** (1 / m)) ** m) ** 2, -((se ** (-1 / m) - 1) ** (1 - m)) / 0.028


def flow(distance: float, slope: float, crest: float, sag: float) -> float:
    k, h = curves(0.2)
    k_far, h_far = curves(0.2 - sag * (distance / 2) ** 2)
    offset = distance if crest < 0 else -distance  # the bonds to the other side leave the column
    return (distance - 0.85) / 0.15 / distance * (k + k_far) / 2 * (h_far - h + slope * offset)


for potential, slope, crest, sag in [
    ("h - z", 15, -0.5, 0.02),
    ("h + z", -15, -0.5, 0.02),
    ("h + z", -15, 0.5, 0.02),
    ("h + x", 1, -0.5, 0.002),
]:
    rate = quad(flow, 0.85, 1, args=(slope, crest, sag))[0]
    print(f"H = {potential}, theta = 0.2 - {sag}*((z - {15 * (1 - crest)})/30)**2: L = {rate:.9e}")
