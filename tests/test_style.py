"""One thing to a line."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def written(target):
    """What a target changes. An index may be any item of its array, but a key in quotes is only itself."""
    if isinstance(target, ast.Tuple | ast.List):
        return set().union(*map(written, target.elts))
    if isinstance(target, ast.Starred):
        return written(target.value)
    if isinstance(target, ast.Subscript) and not isinstance(getattr(target.slice, "value", None), str):
        return written(target.value)
    return {ast.unparse(target)}


def read(value):
    return {ast.unparse(node) for node in ast.walk(value) if isinstance(node, ast.Name | ast.Attribute | ast.Subscript)}


def is_swap(targets, values):
    return any(written(target) & read(value) for place, target in enumerate(targets) for value in values[place + 1 :])


def needless_tuples(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple):
            for target in node.targets:
                if isinstance(target, ast.Tuple) and not is_swap(target.elts, node.value.elts):
                    yield f"{path.relative_to(ROOT)}:{node.lineno}"


def test_only_a_swap_assigns_a_tuple_to_a_tuple():
    paths = [path for folder in ("flightrec", "kernels", "bench") for path in sorted((ROOT / folder).rglob("*.py"))]
    paths = [path for path in paths if not path.is_relative_to(ROOT / "bench" / "out")]  # other revisions
    assert paths
    found = [place for path in paths for place in needless_tuples(path)]
    assert not found, "Give each target a statement of its own:\n" + "\n".join(found)
