"""A metre of loam on cells, in centimetres and days, to vary in tests."""

from peririchards.model import Case

FREE = {"drainage": "free"}
GARDNER = {"model": "gardner", "theta_r": 0.06, "theta_s": 0.4, "alpha": 0.05, "k_s": 24}
HAVERKAMP = {"model": "haverkamp", "theta_r": 0.075, "theta_s": 0.287, "k_s": 800}
HAVERKAMP |= {"alpha": 1.611e6, "beta": 3.96, "a": 1.175e6, "gamma": 4.74}


def column(settings=None, **tables):
    defaults = {
        "units": {"time": "d"},
        "column": {"depth": 100},
        "kernel": {"horizon": 0},
        "initial": {"head": -100},
        "space": {"method": "cells", "count": 100},
        "time": {"end": 1, "method": "adaptive"},
    }
    soil = {} if "layers" in tables else {"soil": {"name": "loam"}}
    return Case(**defaults | soil | tables).with_settings(settings or {})
