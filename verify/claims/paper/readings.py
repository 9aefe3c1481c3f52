"""The readings of the paper that several verdicts share. docs/model.md gives the reasons for them."""

POTENTIAL = "The paper prints H = h + z. Its examples make z a depth in cm, so we take H = h − z."
INTEGRAL = (
    "L integrates over the kernel's support within the column, not over a ball of radius δ, on which the "
    "kernel is zero. A factor of 1 per cm² gives L its units."
)
COLLOCATION = (
    "The scheme is collocation of the integral (2.2), so P_N is interpolation at the nodes. It is not the "
    "printed formula (2.8), which the claim printed-scheme examines."
)
SINK = (
    "The examples' sinks are in units of 1e-6 per second, for the reason that the claim printed-sink gives."
)
BACKWARD_EULER = "The step is (3.2) as printed: backward Euler, with no end values imposed."

MODEL = (POTENTIAL, INTEGRAL)
EXAMPLE_RUNS = (*MODEL, COLLOCATION, SINK)
ANALYSED_SCHEME = (*EXAMPLE_RUNS, BACKWARD_EULER)
