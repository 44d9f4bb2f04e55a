"""Compiles a plain function together with all that it calls. None of them needs a decorator."""

import re
from pathlib import Path
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numba
from numba.core import compiler, errors, ir, types, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.registry import CPUDispatcher

from nengo_gaze.errors import InputError
from nengo_gaze.steps import records
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.fingerprint import fingerprint, is_library, names_in
from nengo_gaze.steps.layout import View

IS_ON = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

_OPTIONS = {"error_model": "numpy", "boundscheck": True, "no_cfunc_wrapper": True}
_INNER = _OPTIONS | {
    "nopython": True,
    "_nrt": True,
    "forceinline": True,
    "no_cpython_wrapper": True,
}

_OWN_SOURCE = fingerprint(*(Path(each).read_bytes() for each in (__file__, records.__file__)))

_entries: dict[str, Any] = {}
_callees: dict[str, Any] = {}


def compiled(function: Any, signature: Any, name: str) -> Any:
    """``function`` as machine code, from memory or from disk if it was ever compiled before."""
    if not IS_ON:
        return function
    digest = fingerprint(function, str(signature))
    if digest not in _entries:
        entry = _copied(function, digest)
        _link(entry, function)
        entry.__name__ = name
        # Its own arrays are the caller's, so counting their references would be wasted.
        options = _OPTIONS | {"nogil": True, "_nrt": False}
        entry = cached(also=_OWN_SOURCE, source=function, **options)(entry)
        try:
            entry.compile(signature)
        except (errors.NumbaError, errors.UnsupportedBytecodeError) as error:
            raise InputError(f"cannot compile the step of {name}: {_cause(error)}") from error
        entry.disable_compile()
        _entries[digest] = entry
    return _entries[digest]


def address(entry: Any) -> int:
    """Where other machine code can call what `compiled` gave."""
    (result,) = entry.overloads.values()
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def _cause(error: Exception) -> str:
    """Numba's message up to the first line of source that it shows, which is the innermost."""
    text = re.sub(r"\x1b\[\d+m|Failed in \S+ mode pipeline.*\n", "", str(error))
    place = re.search(r'\nFile ".*\n(?:.*\n){0,4}?\s*\^', text)
    cause = re.split(r"\n+During: |\n+File ", text)[0].strip()
    return cause + (place[0] if place else "")


def _copied(function: Any, digest: str) -> Any:
    """A function with the same code, whose globals and closure `_link` fills in."""
    scope = {"__name__": __name__}  # a notebook's own module may be gone when the code is loaded
    cells = tuple(CellType() for _ in function.__closure__ or ())
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, cells)
    # Machine code from two processes meets in one, and a symbol must mean the same in both.
    copy.__qualname__ = f"{function.__name__}_{digest}"
    return copy


def _link(copy: Any, function: Any) -> None:
    names = names_in(function.__code__)
    for name in names & set(function.__globals__):
        copy.__globals__[name] = _linked(function.__globals__[name], names)
    for cell, original in zip(copy.__closure__ or (), function.__closure__ or (), strict=True):
        cell.cell_contents = _linked(original.cell_contents, names)


def _linked(value: Any, names: frozenset[str], depth: int = 3) -> Any:
    if isinstance(value, View):
        return records.viewer(value, _callee)
    if isinstance(value, CPUDispatcher):
        return value
    if isinstance(value, FunctionType):
        return value if is_library(value) else _callee(value)
    if isinstance(value, tuple) or (isinstance(value, type) and issubclass(value, tuple)):
        return value
    owner = value if isinstance(value, ModuleType | type) else type(value)
    if not depth or (is_library(owner) and owner is not SimpleNamespace):
        return value
    # Numba takes a module's attributes as constants, so any object can pose as one.
    module = ModuleType(owner.__name__)
    for name in names.intersection(dir(value)):
        setattr(module, name, _linked(getattr(value, name, None), names, depth - 1))
    return module


def _callee(function: Any) -> Any:
    digest = fingerprint(function)
    if digest not in _callees:
        copy = _copied(function, digest)
        _callees[digest] = _Callee(copy, {}, dict(_INNER), _Pipeline)
        _link(copy, function)  # only now, so that a function which calls itself finds itself
    return _callees[digest]


class _Callee(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile the function again for each constant that it is called with."""

        def plain(kind: Any) -> Any:
            return kind if isinstance(kind, types.StringLiteral) else types.unliteral(kind)

        keywords = {name: plain(kind) for name, kind in dict(kws).items()}
        return super().get_call_template([*map(plain, args)], keywords)


@register_pass(mutates_CFG=False, analysis_only=False)
class _Assignments(FunctionPass):
    """Turns ``record.name = value`` into a call, which can then depend on the value's type."""

    _name = "nengo_gaze_assignments"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            block.body = [new for old in block.body for new in self._rewritten(old, block.scope)]
            self._hide_views(block)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        state.typingctx.refresh()  # or it would not know a setter that is new
        return True

    def _hide_views(self, block: Any) -> None:
        """Numba takes any attribute of that name for NumPy's method."""
        called = {call.func.name for call in block.find_exprs("call")}
        for line in block.find_insts(ir.Assign):
            is_read = isinstance(line.value, ir.Expr) and line.value.op == "getattr"
            if is_read and line.value.attr == "view" and line.target.name not in called:
                line.value.attr = records.VIEW

    def _rewritten(self, line: Any, scope: Any) -> list[Any]:
        if not isinstance(line, ir.SetAttr):
            return [line]
        at = line.loc
        function, result = scope.make_temp(at), scope.make_temp(at)
        return [
            ir.Assign(ir.Global("assign", records.setter(line.attr), at), function, at),
            ir.Assign(ir.Expr.call(function, [line.target, line.value], (), at), result, at),
        ]


class _Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_Assignments, untyped_passes.InlineClosureLikes)
        passes.finalize()
        return [passes]
