"""The examples that Hypothesis draws do not depend on what else the process has loaded."""

import runpy
import sys
from types import ModuleType

from hypothesis import given, settings
from hypothesis import strategies as st


def drawn():
    examples = []

    @settings(max_examples=300)
    @given(st.floats(0.123, 0.124))
    def record(x):
        examples.append(x)

    record()
    return examples


def test_loading_a_module_leaves_the_examples_alone(tmp_path, monkeypatch):
    before = drawn()
    path = tmp_path / "literals.py"
    path.write_text("VALUES = 0.1231, 0.1232, 0.1233\n")
    module = ModuleType("literals")
    vars(module).update(runpy.run_path(str(path)), __name__="literals", __file__=str(path))
    monkeypatch.setitem(sys.modules, "literals", module)
    assert drawn() == before
