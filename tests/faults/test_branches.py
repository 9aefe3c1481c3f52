from pathlib import Path

import branches
import numba
import pytest

SOURCE = """
def f(x):
    if x > 9:
        raise ValueError
    for _ in range(x):
        x += 0
    return abs(x) if x else 1
"""


@pytest.mark.parametrize("prepare", [lambda f: f, numba.njit], ids=["interpreted", "compiled"])
def test_a_branch_is_listed_until_it_is_reached(prepare):
    branches.BRANCHES.clear()
    branches.SEEN[:] = 0
    names = {"record_branch": branches.record}
    exec(branches.recording_code(SOURCE, Path("compiled/f.py")), names)
    f = prepare(names["f"])
    assert f(-2) == 2
    assert branches.unreached() == [
        "compiled/f.py:5: never run: the loop",
        "compiled/f.py:7: never false: x < 0, in abs(x)",
        "compiled/f.py:7: never false: x",
    ]
    assert [f(0), f(3)] == [1, 3]
    assert not branches.unreached()
