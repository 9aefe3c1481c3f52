"""A formula in a plane: the straight lines along which it may switch, and its branch between them."""

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ...model import Case
from ...model.formula import Apply, Tree, compile_tree, subtrees
from ..arithmetic import balls
from ..arithmetic.formulas import COMPARISONS, SWITCHES, enclose
from ..arithmetic.numbers import Fast, Real, exact, gmpy2, mp, to_fast, to_real
from ..arithmetic.systems import FIELD, SUM_OPERATIONS, SUMS, VALUE_OPERATIONS
from ..physics.curves import Curves
from ..physics.existence import out_of_range
from ..physics.layers import soil_at

Line = tuple[Fraction, Fraction, Fraction]  # a·x + b·z + c
_MOST_FORMS = 64
_OPERATIONS = VALUE_OPERATIONS | {
    **{name: lambda a, b, holds=holds: mp.mpf(holds(a, b)) for name, holds in COMPARISONS.items()},
    **{"abs": operator.abs, "min": min, "max": max, "where": lambda condition, a, b: a if condition else b},
}


class State(NamedTuple):
    case: Case
    tree: Tree  # with the time put in
    is_head: bool


class Branch(NamedTuple):
    """The state on a patch that no straight switch crosses."""

    tree: Tree
    curved: list[Tree]  # each must keep its sign on the patch
    at: Callable[[Fast, Fast], tuple[Fast, Fast]]  # K and H, of x and z


def at_time(tree: Tree, time: Fraction) -> Tree:
    if isinstance(tree, Apply):
        return Apply(tree.operation, tuple(at_time(each, time) for each in tree.arguments))
    return time if tree == "t" else tree


def _sampler(tree: Tree) -> Callable[[Real, Real], Real]:
    function, pi = compile_tree(tree, to_real, _OPERATIONS), +mp.pi
    return lambda x, z: function({"x": x, "z": z, "pi": pi})


def _switch(node: Apply) -> Tree:
    """What changes its sign where the node changes its branch."""
    return node.arguments[0] if node.operation in ("abs", "where") else Apply("-", node.arguments)


def _forms(tree: Tree) -> set[Line] | None:
    """Every linear function that the tree may equal, or None if it may be another."""
    zero, one = Fraction(0), Fraction(1)
    if not isinstance(tree, Apply):
        constant = exact(+mp.pi, "pi") if tree == "pi" else tree if isinstance(tree, Fraction) else zero
        return {(Fraction(tree == "x"), Fraction(tree == "z"), constant)}
    name = tree.operation
    if name in COMPARISONS:
        return {(zero, zero, zero), (zero, zero, one)}
    parts = [_forms(each) for each in tree.arguments[name == "where" :]]
    if not all(parts):
        return None
    found: set[Line] = set()
    for arguments in product(*filter(None, parts)):
        (a, b, c), (d, e, f) = arguments[0], arguments[-1]
        if name in SWITCHES:
            found |= {*arguments, *[(-a, -b, -c)] * (name == "abs")}
        elif name in ("+", "-", "neg"):
            in_x, in_z, constant = (FIELD[name](*each) for each in zip(*arguments, strict=True))
            found.add((in_x, in_z, constant))
        elif name in ("*", "and") and not ((a or b) and (d or e)):
            found.add((a * f + d * c, b * f + e * c, c * f))
        elif name == "/" and f and not (d or e):
            found.add((a / f, b / f, c / f))
        elif not {"x", "z"} & {node for node in subtrees(tree) if isinstance(node, str)}:
            found.add((zero, zero, exact(_sampler(tree)(0, 0), "a constant")))
        else:
            return None
    return found if len(found) <= _MOST_FORMS else None


def _saturation(state: State, tree: Tree) -> list[Tree]:
    entries = {layer.soil.entry_head for layer in state.case.strata} if state.is_head else ()
    return [Apply("-", (tree, Fraction(entry))) for entry in entries]


def lines_of(state: State) -> Iterator[Line]:
    """Its straight switches, a straight water table, and the interfaces of the layers."""
    switches = [_switch(node) for node in subtrees(state.tree) if getattr(node, "operation", "") in SWITCHES]  # pyright: ignore
    for switch in (*switches, *_saturation(state, state.tree)):
        yield from (line for line in _forms(switch) or () if line[0] or line[1])
    yield from ((Fraction(0), Fraction(1), -depth) for depth in state.case.interfaces)


def branch_at(state: State, x: Real, z: Real) -> Branch:
    curved = []

    def walk(node: Tree) -> Tree:
        if not isinstance(node, Apply):
            return node
        name, is_straight = node.operation, node.operation not in SWITCHES or _forms(_switch(node))
        parts = tuple(map(walk, node.arguments[:1] if name == "where" else node.arguments))
        if name not in SWITCHES:
            return Apply(name, parts)
        value = _sampler(switch := _switch(Apply(name, parts)))(x, z)
        curved.extend([] if is_straight else [switch])
        if name == "where":
            return walk(node.arguments[1 if value else 2])
        if name in COMPARISONS:
            return Fraction(COMPARISONS[name](value, 0))
        if name == "abs":
            return parts[0] if value >= 0 else Apply("neg", parts)
        return parts[(value > 0) == (name == "min")]

    tree, soil = walk(state.tree), soil_at(state.case, exact(z, "z"))
    if not _forms(state.tree):
        curved += _saturation(state, tree)
    sample = compile_tree(tree, SUMS.number, SUM_OPERATIONS)
    pi = gmpy2.const_pi()
    curves = Curves(soil, SUMS)
    dry, wet, entry, k_s = map(SUMS.number, (soil.theta_r, soil.theta_s, Fraction(soil.entry_head), soil.k_s))

    def at(x: Fast, z: Fast) -> tuple[Fast, Fast]:
        value = sample({"x": x, "z": z, "pi": pi})
        if not gmpy2.is_finite(value) or not (state.is_head or dry < value <= wet):
            raise out_of_range(soil, f"The state at x = {float(x):.6g}, z = {float(z):.6g}")
        if state.is_head:
            return (k_s if value >= entry else curves.at_head(value)[0]), value - z
        k, head = (k_s, entry) if value == wet else curves.at_theta(value)
        return k, head - z

    return Branch(tree, curved, at)


def is_resolved(state: State, branch: Branch, x: Real, z: Real, radius: Real) -> bool:
    """Whether ball arithmetic shows that no switch and no narrow feature can lie between the samples."""

    def within(tree: Tree, analytic: bool) -> balls.Ball:
        return enclose(tree, *(balls.Ball(to_fast(each), to_fast(radius), analytic) for each in (z, x)))

    bound = within(branch.tree, True)
    tame = 10 * (abs(bound.mid) + float(state.case.column.depth)) if state.is_head else 1
    return bound.analytic and bound.rad < tame and all(within(each, False).sign for each in branch.curved)
