"""Cosmic Ray's mutants of solver/ and oracle/, less those inside type annotations."""

import ast
from typing import NamedTuple

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

FOLDERS = ("oracle", "solver")


class Mutant(NamedTuple):
    file: str
    line: int
    operator: str
    occurrence: int

    def apply(self, source):
        return mutate_code(source, plugins.get_operator(self.operator)(), self.occurrence)


def annotation_spans(source):
    for node in ast.walk(ast.parse(source)):
        for field in ("annotation", "returns"):
            if hint := getattr(node, field, None):
                yield (hint.lineno, hint.col_offset), (hint.end_lineno, hint.end_col_offset)


def population(tree):
    kinds = {name: plugins.get_operator(name) for name in sorted(plugins.operator_names())}
    operators = {name: kind() for name, kind in kinds.items() if not kind.arguments()}
    for path in sorted(path for folder in FOLDERS for path in (tree / folder).rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        nodes, spans = list(ast_nodes(get_ast(source))), list(annotation_spans(source))
        for name, operator in operators.items():
            starts = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, start in enumerate(starts):
                if not any(first <= start < last for first, last in spans):
                    yield Mutant(path.relative_to(tree).as_posix(), start[0], name, occurrence)
