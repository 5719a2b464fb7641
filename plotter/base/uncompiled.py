"""Running a kernel as plain Python, from the same source, and with the same results.

It works on copies of its arrays that hold Python's own numbers. Those are three times as quick as
numpy's, are as wide as numba's, and leave the arguments whole if the run must be given up.
"""

import ast
import math
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from threading import local
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from plotter.base.kernel_digest import names_in

_thread = local()


class OutOfTime(Exception):
    pass


def run_uncompiled(function: FunctionType, arguments: tuple[Any, ...], seconds: float) -> Any:
    """Gives up after so many seconds of this thread's work, and has then changed nothing."""
    arrays: dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}  # given, before, after

    def copied(value: Any) -> Any:
        if isinstance(value, tuple):
            parts = map(copied, value)
            return type(value)(*parts) if hasattr(value, "_fields") else tuple(parts)
        if not isinstance(value, np.ndarray):
            return value.item() if isinstance(value, np.generic) else value
        if id(value) not in arrays:
            before = value.copy()
            arrays[id(value)] = value, before, before.astype(object)
        return arrays[id(value)][2]

    _thread.deadline, _thread.loops = time.thread_time() + seconds, 0
    with np.errstate(all="ignore"):  # room that is not yet written may hold any bits
        result = _plain(function)(*copied(arguments))
        found = [(*rest, after.astype(rest[0].dtype)) for *rest, after in arrays.values()]
    for given, before, after in found:
        # Only what has changed goes back, since other threads may be writing the rest.
        bits = f"u{before.itemsize}"
        if given.flags.writeable and (changed := before.view(bits) != after.view(bits)).any():
            given[changed] = after[changed]
    return result


@cache
def _plain(function: FunctionType) -> FunctionType:
    """A copy that calls plain copies of its parts."""
    scope: dict[str, Any] = {"range": _timed_range, "_divided": _divided, "_inverted": _inverted}
    for name in function.__globals__.keys() & set(names_in(function.__code__)):
        value = function.__globals__[name]
        if hasattr(value, "py_func"):
            value = _plain(value.py_func)
        elif callable(value) or isinstance(value, ModuleType):
            value = getattr(value, "plain_form", None) or _PLAIN_FORMS.get(value, value)
        scope[name] = value
    code = _functions_in(function.__code__.co_filename)[function.__name__]
    return FunctionType(code, scope, function.__name__, function.__defaults__)


@cache
def _functions_in(path: str) -> dict[str, CodeType]:
    tree = ast.parse(Path(path).read_bytes())
    tree.body = [
        one for one in tree.body if isinstance(one, ast.FunctionDef) and one.decorator_list
    ]
    module = compile(ast.fix_missing_locations(_AsMachineCode().visit(tree)), path, "exec")
    return {code.co_name: code for code in module.co_consts if isinstance(code, CodeType)}


class _AsMachineCode(ast.NodeTransformer):
    """The two operators whose meaning in Python is not numba's; and the commonest calls."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name, given = getattr(node.func, "id", ""), node.args
        if name == "range" and len(given) == 1 and isinstance(given[0], ast.Constant):
            return ast.Constant(tuple(range(ast.literal_eval(given[0]))))  # type: ignore[arg-type]
        if name not in ("min", "max") or len(given) != 2:
            return node
        first, second = (f"_{name}{id(node)}_{side}" for side in "ab")
        one, other = (
            ast.NamedExpr(ast.Name(own, ast.Store()), value)
            for own, value in zip((first, second), given, strict=True)
        )
        is_beaten = ast.Compare(one, [ast.Gt() if name == "min" else ast.Lt()], [other])
        return ast.IfExp(is_beaten, ast.Name(second, ast.Load()), ast.Name(first, ast.Load()))

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return _call("_divided", node.left, node.right) if isinstance(node.op, ast.Div) else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return _call("_inverted", node.operand) if isinstance(node.op, ast.Invert) else node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _divided(top: float, bottom: float) -> float:
    return top / bottom if bottom else top * math.copysign(math.inf, bottom)


def _inverted(value: int) -> int:
    return not value if isinstance(value, bool) else ~value


def _timed_range(*bounds: int) -> range:
    _thread.loops += 1
    if not _thread.loops % 256 and time.thread_time() > _thread.deadline:
        raise OutOfTime
    return range(*bounds)


def _sqrt(value: float) -> float:
    return math.sqrt(value) if value >= 0 else math.nan


_CASTS: dict[str, Callable[[Any], Any]] = dict.fromkeys(("int32", "int64", "uint64", "uintp"), int)
_PLAIN_FORMS: dict[Any, Any] = {
    math: SimpleNamespace(**vars(math) | {"sqrt": _sqrt}),
    np: SimpleNamespace(**vars(np) | _CASTS),
    np.int64: int,
}
