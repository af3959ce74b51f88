"""A hash of the code behind a result, so that the workflow reruns what an edit can change and no more."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_SOURCE_ROOT = Path(__file__).parent.parent

# These draw, refuse input, word errors or place files. None can change a number.
_IGNORED = (
    "tailcut.plots",
    "tailcut._checks",
    "tailcut._files",
    "tailcut._fingerprint",
    "tailcut._types",
    "tailcut.errors",
    "tailcut.kernels.cache",
)


def fingerprint(*modules: str) -> str:
    """A hash of these modules and of the package's modules that they import, directly or not.

    Comments, docstrings and layout do not count. Neither do plots, unless named here.
    """
    missing = [name for name in modules if _source_file(name) is None]
    if missing:
        raise ValueError(f"no such module in the package: {', '.join(missing)}")
    reached: set[str] = set()
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in reached:
            reached.add(name)
            waiting.extend(other for other in _parsed(name)[1] if not other.startswith(_IGNORED))
    digest = hashlib.sha256()
    for name in sorted(reached):
        digest.update(f"{name}\n{_parsed(name)[0]}\n".encode())
    return digest.hexdigest()[:16]


def _source_file(module: str) -> Path | None:
    stem = _SOURCE_ROOT.joinpath(*module.split("."))
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)


@cache
def _parsed(module: str) -> tuple[str, frozenset[str]]:
    """The module's code in a normal form, and the package's modules that it imports."""
    path = _source_file(module)
    assert path is not None
    tree = _WithoutProse().visit(ast.parse(path.read_bytes()))
    return ast.unparse(tree), frozenset(_imports(tree))


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            members = (f"{node.module}.{alias.name}" for alias in node.names)
            names = [member if _source_file(member) else node.module for member in members]
        yield from (name for name in names if name.startswith("tailcut.") and _source_file(name))


class _WithoutProse(ast.NodeTransformer):
    """Drops docstrings, and imports that only annotations use."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | None:
        if isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING":
            return None
        return self.generic_visit(node)
