"""A shorter way through numba's compiler, which takes about half the time.

numba optimizes each helper and makes machine code for it, and does both again in every caller.
Here a helper stays as LLVM code, and only a whole kernel is optimized. This module rests on
numba's internals, so `decorators.py` tries it on a small kernel, and does without it if that fails.
"""

import copy
import functools
import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from llvmlite.binding import Linkage
from numba import types
from numba.core import codegen, compiler, cpu, imputils, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

_target = registry.cpu_target
_call_types: dict[Any, Any] = {}


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if function.name.startswith("_ZN7cpython"):  # It only unpacks Python's arguments.
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
            elif not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        # Once LLVM sees all of a helper's callers, it drops the arguments that are not used.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _HelperLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _PlainCodeCompiler(compiler.Compiler):
    """Leaves out the passes for closures and array expressions, which our kernels do not have."""

    def define_pipelines(self) -> Any:
        (manager,) = super().define_pipelines()
        needless = ("InlineClosureLikes", "NopythonRewrites")
        manager.passes = [each for each in manager.passes if each[0].__name__ not in needless]
        return [manager]


class OwnKernelCompiler(KernelCompiler, _PlainCodeCompiler):
    """For kernels that call no code of a user's, where the same call always has the same type."""

    def compile_extra(self, function: Any) -> Any:
        with _shortcuts():
            return super().compile_extra(function)


@contextmanager
def _shortcuts() -> Iterator[None]:
    """Spare numba from trying dozens of overloads at each `a[i]`. Its compiler lock is held."""
    resolve, collects = types.Function.get_call_type, gc.isenabled()

    def remembered(function: Any, context: Any, args: Any, keywords: Any) -> Any:
        key = (function, tuple(args), tuple(dict(keywords).items()))
        if key not in _call_types:
            _call_types[key] = resolve(function, context, args, keywords)
        return _call_types[key]

    types.Function.get_call_type = remembered
    gc.disable()  # It would take a tenth of the time.
    try:
        yield
    finally:
        types.Function.get_call_type = resolve
        if collects:
            gc.enable()


class _Whole(tuple[Any, ...]):
    """Marks the argument types of a helper."""


class _WholeArguments:
    """Passes a named tuple as one value, where numba passes each field of each of its arrays."""

    def __init__(self, context: Any, kinds: _Whole) -> None:
        self.argument_types = tuple(context.get_value_type(kind) for kind in kinds)

    def as_arguments(self, _: Any, values: Any) -> Any:
        return tuple(values)

    from_arguments = as_arguments

    def assign_names(self, *_: Any) -> None:
        pass


class _HelperContext(cpu.CPUContext):
    """The context in which one helper is defined or called."""

    @classmethod
    def like(cls, context: Any, helper: Callable[..., Any]) -> Any:
        context = copy.copy(context)
        context.__class__, context.helper = cls, (helper.__module__, helper.__qualname__)
        vars(context).pop("call_conv", None)  # It refers to the original.
        return context

    def declare_function(self, module: Any, description: Any) -> Any:
        if (description.modname, description.qualname) == self.helper:
            description.argtypes = _Whole(description.argtypes)
        return super().declare_function(module, description)

    def get_arg_packer(self, kinds: Any) -> Any:
        if isinstance(kinds, _Whole):
            return _WholeArguments(self, kinds)
        return super().get_arg_packer(kinds)


def helper_type(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return the numba type of a function that only compiled code calls."""
    parameters = inspect.signature(function)

    @functools.cache
    def compiled(kinds: tuple[Any, ...]) -> Any:
        flags = _target.options.parse_as_flags(compiler.Flags(), {**options, "nopython": True})
        flags.no_compile = True
        context = _HelperContext.like(_target.target_context, function)
        library = _HelperLibrary(context.codegen(), function.__qualname__)
        arguments: Any = (_target.typing_context, context, library, kinds, None, flags, {})
        return _PlainCodeCompiler(*arguments).compile_extra(function)

    class Template(AbstractTemplate):
        key = function

        def generic(self, args: Any, keywords: Any) -> Any:
            given = parameters.bind(*args, **keywords).arguments
            kinds = tuple(
                _widened(given[name] if name in given else numba.typeof(each.default), each)
                for name, each in parameters.parameters.items()
            )
            return compiled(kinds).signature.replace(pysig=parameters)

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        helper = compiled(tuple(signature.args))
        context.add_linking_libs([helper.library])
        emit = imputils.user_function(helper.fndesc, [])
        return emit(_HelperContext.like(context, function), builder, signature, args)

    return types.Function(Template)


def _widened(kind: Any, parameter: inspect.Parameter) -> Any:
    """Make a parameter declared `int` 64 bits wide, so that its helper compiles only once."""
    narrow = isinstance(kind, types.Integer) and kind.bitwidth < 64
    return types.int64 if narrow and parameter.annotation is int else types.unliteral(kind)


def check(options: dict[str, Any]) -> None:
    """Raise an error unless a small kernel with a helper compiles and gives the right answer."""

    def helper(pair: tuple[int, int], factor: int) -> int:
        return pair[1] * factor

    def trial(pair: tuple[int, int]) -> int:
        return helper(pair, 7)

    infer_global(helper, helper_type(helper, {**options, "no_cpython_wrapper": True}))
    if numba.njit(pipeline_class=OwnKernelCompiler, **options)(trial)((5, 6)) != 42:
        raise RuntimeError("the trial kernel gave a wrong answer")
