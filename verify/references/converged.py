"""θ of the paper's examples at 60 s with closed ends, by depth in cm, rounded to 13 decimals.

`make references` computes them again without the solver, by piecewise_solver.py.
"""

ACCURACY = 6e-14  # half of the last decimal, and round-off

CONVERGED: dict[str, dict[float, float]] = {
    "sand": {
        0.5: 0.1795742004828,
        3: 0.1753887345363,
        7: 0.1685963044907,
        11: 0.1617297946719,
        14: 0.1567882163493,
        15: 0.1556333369124,
        16: 0.1526203660681,
        19: 0.1410920662571,
        23: 0.1252989064496,
        27: 0.1095997300252,
        29.5: 0.0998684670328,
    },
    "berino": {
        0.5: 0.1807107437850,
        3: 0.1779133182141,
        7: 0.1664641902458,
        11: 0.1496775324000,
        14: 0.1409299788214,
        15: 0.1486823376727,
        16: 0.1500075677101,
        19: 0.1325099988696,
        23: 0.1056575881395,
        27: 0.0851177437643,
        29.5: 0.0814699155054,
    },
}
