# Example 4.2 with its end values and without. Turning the column over turns H = h - z into H = h + z.
from peririchards import load_case, solve

turned = {
    "initial.theta": "0.1972 - 0.0674*cos(pi*z/30)",
    "top.theta": "0.1298 - 0.0338*t/60",
    "bottom.theta": "0.2646 - 0.0674*t/60",
}
for potential, settings in [("h - z", {}), ("h + z", turned)]:
    for N in (50, 100, 200, 400):
        case = load_case("berino", {**settings, "space.degree": N})
        pinned = solve(case).theta[-1]
        closed = solve(case.with_settings({"top": None, "bottom": None})).theta[-1]
        print(f"H = {potential}, N = {N}: effect on the other nodes {abs(pinned - closed)[1:-1].max():.9e}")
