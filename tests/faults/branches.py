"""List the branches of the physics and the stencils that no claim reaches. Refusals are left out.

python tests/faults/branches.py [CLAIM …]      only what these claims leave

A tool that measures coverage needs compilation off, which is too slow for whole runs, and it sees no branch
within a line. So each condition is rewritten on import to record its outcome, in compiled code too.
"""

import ast
import os
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from numba import types
from numba.extending import lower_builtin, type_callable

FILES = (
    *(f"compiled/{name}.py" for name in ("curves", "soil", "boundaries", "roots", "means", "flow")),
    "compiled/wilting.py",
    *("compiled/system.py", "compiled/moments.py", "physics/*.py", "cells/chord.py"),
    *("inputs/conditions.py", "inputs/emitters.py"),
    *(f"plane/{name}.py" for name in ("stencil", "cracks", "segments", "walls", "grid")),
)
EXEMPT = (
    # A soil whose constants overflow gets infinite ones, on which its run stops.
    "never false: x < 709",
    "never false: filled",
    "never false: own[0]",
    # It only tells the compiler that no index is negative.
    "never true: start < 0, in max(start, 0)",
)
SEEN = np.zeros((10_000, 2), np.uint8)  # whether each condition has been false, and true
BRANCHES = {}  # their descriptions, by their places in SEEN


def record(number, condition):
    SEEN[number, int(bool(condition))] = 1
    return bool(condition)


@type_callable(record)
def _type_of_record(_):
    return lambda number, condition: types.boolean


@lower_builtin(record, types.Integer, types.Any)
def _compiled_record(context, builder, signature, values):
    outcome = context.is_true(builder, signature.args[1], values[1])
    number = values[0]
    place = builder.add(builder.add(number, number), builder.zext(outcome, number.type))
    address = builder.add(number.type(SEEN.ctypes.data), place)
    one = context.get_constant(types.uint8, 1)
    builder.store(one, builder.inttoptr(address, one.type.as_pointer()))
    return outcome


class Recording(ast.NodeTransformer):
    def __init__(self, path):
        self.path = path

    def recorded(self, node, condition, labels):
        """The condition, as a call of `record`. `labels` says what it means if an outcome never occurs."""
        number = 1 + max((number for number, _ in BRANCHES), default=0)
        place = f"{self.path.parent.name}/{self.path.name}:{node.lineno}"
        BRANCHES.update({(number, outcome): f"{place}: {label}" for outcome, label in labels.items()})
        return ast.Call(ast.Name("record_branch", ast.Load()), [ast.Constant(number), condition], [])

    def either_way(self, node, condition, text):
        return self.recorded(node, condition, {0: f"never false: {text}", 1: f"never true: {text}"})

    def visit_If(self, node):
        if isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise):
            node.orelse = [self.visit(each) for each in node.orelse]
            return node
        text = ast.unparse(node.test)
        self.generic_visit(node)
        node.test = self.either_way(node, node.test, text)
        return node

    visit_IfExp = visit_If

    def entered(self, node, name, first):
        self.generic_visit(node)
        node.body.insert(first, ast.Expr(self.recorded(node, ast.Constant(True), {1: f"never run: {name}"})))
        return node

    def visit_FunctionDef(self, node):
        return self.entered(node, node.name, first=int(bool(ast.get_docstring(node))))

    def visit_For(self, node):
        return self.entered(node, "the loop", first=0)

    visit_While = visit_For

    def visit_Call(self, node):
        """In compiled code, abs, max and min choose between two numbers."""
        text = ast.unparse(node)
        if self.path.parent.name != "compiled" or ast.unparse(node.func) not in ("abs", "max", "min"):
            return self.generic_visit(node)
        first, second = [*map(ast.unparse, node.args), "0"][:2]
        self.generic_visit(node)
        less = ast.parse(f"({first}) < ({second})", mode="eval").body
        pair = ast.Tuple([self.either_way(node, less, f"{first} < {second}, in {text}"), node], ast.Load())
        return ast.Subscript(pair, ast.Constant(1), ast.Load())


def recording_code(source, path):
    tree = ast.fix_missing_locations(Recording(path).visit(ast.parse(source)))
    return compile(tree, str(path), "exec")


def unreached():
    return [text for place, text in BRANCHES.items() if not SEEN[place]]


def _execute(loader, module, usual=SourceFileLoader.exec_module):
    path = Path(loader.path)
    if module.__name__.startswith("peririchards.") and any(path.match(f"solver/{each}") for each in FILES):
        module.record_branch = record
        exec(recording_code(path.read_text(encoding="utf-8"), path), vars(module))
    else:
        usual(loader, module)
    if module.__name__ == "peririchards.solver.numerics.cache":
        module.cache_folder = lambda: None  # code that records would crash any other process that loaded it


def main(wanted):
    SourceFileLoader.exec_module = _execute
    from peririchards.verify.claims import CLAIMS
    from peririchards.verify.suite import select

    for claim in select(CLAIMS, wanted or None):
        for level in claim.levels:
            claim.measure(level)
    left = [text for text in unreached() if not text.endswith(EXEMPT)]
    exempt = len(unreached()) - len(left)
    print(*left, f"Of {len(BRANCHES)} branches, {len(left)} are unreached, and {exempt} exempt.", sep="\n")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
