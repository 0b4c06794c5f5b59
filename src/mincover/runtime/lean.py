"""Numba's compiler without its repeated work. Only this module builds on Numba's private classes.

Numba gives every function a wrapper for Python, optimises it together with all its callees, and emits machine
code, so a function three calls deep goes through all that four times. Here a function is only lowered to
LLVM's IR. A kernel that Python calls is then linked with its callees, and optimised and emitted once.
"""

import copy
import gc
import pickle
import threading
from collections import Counter
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any, cast

import numba
from llvmlite import binding as llvm
from llvmlite.binding import create_new_function_pass_manager, create_new_module_pass_manager
from numba.core import cgutils, compiler, ir, lowering, serialize, typed_passes, types, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass
from numba.core.environment import Environment
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.np import arrayobj

_BUILDING = threading.local()


@cache
def takes_our_cache() -> bool:
    """Whether a dispatcher still asks the object in its `_cache` for machine code."""

    class Asked(Exception):
        pass

    class Probe:
        def load_overload(self, signature: Any, context: Any) -> None:
            raise Asked

    probe: Any = numba.njit(lambda: None)
    if "_cache" not in vars(probe):
        return False
    probe._cache = Probe()
    try:
        probe.compile(())
    except Exception as error:
        return isinstance(error, Asked)
    return False


def is_building() -> bool:
    return getattr(_BUILDING, "now", False)


def callee(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return a dispatcher that lowers the function, for other kernels to call and for `build`."""
    bare = {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _Callee(function, {}, options | bare, _Pipeline)


def build(lowerer: Any, signature: tuple[Any, ...]) -> Any:
    """Return a compile result that Python can call. The caller holds Numba's compiler lock."""
    collecting = gc.isenabled()
    gc.disable()  # Compiling makes millions of objects that stay alive.
    _BUILDING.now = True
    try:
        lowerer.compile(signature)
        lowered = lowerer.overloads[signature]
        # The wrapper keeps constants in an environment, and Numba shares those by name with cached callers.
        description = copy.copy(lowered.fndesc)
        description.env_name += "_wrapper"
        environment = Environment.from_fndesc(description)
        context = lowered.target_context.subtarget(environment=environment, fndesc=description)
        library = _Linked(lowered.library, description.llvm_func_name)
        with context.push_code_library(library):
            context.create_cpython_wrapper(library, description, environment, lowered.call_helper, True)
        entry_point = context.get_executable(library, description, environment)
        compiled = lowered._replace(library=library, entry_point=entry_point, metadata=None)
        compiled = compiled._replace(fndesc=description, environment=environment)
        for used in compiled._find_referenced_environments():
            library.codegen.set_env(used.env_name, used)
        return compiled
    finally:
        _BUILDING.now = False
        if collecting:
            gc.enable()


def pack(compiled: Any) -> bytes:
    if compiled.library.has_dynamic_globals:
        raise ValueError("The machine code holds addresses of this process.")
    module = compiled.library._final_module
    imports = [item.name for item in (*module.functions, *module.global_variables) if item.is_declaration]
    return serialize.dumps(([name for name in imports if not name.startswith("llvm.")], compiled._reduce()))


def unpack(data: bytes, context: Any) -> Any:
    imports, state = pickle.loads(data)
    rtsys.initialize(context)
    engine = context.codegen()._engine
    if not all(engine.is_symbol_defined(name) or llvm.address_of_symbol(name) for name in imports):
        context.refresh()  # Imports all that Numba can compile, which takes longer than loading every kernel.
    return compiler.CompileResult._rebuild(context, *state)


class _Callee(CPUDispatcher):
    def add_overload(self, lowered: Any) -> None:
        self.overloads[tuple(lowered.signature.args)] = lowered

    def compile(self, signature: Any) -> Any:
        """Type inference asks again and again, and Numba's own look-up first sets up two timers."""
        known = self.overloads.get(signature)
        return known.entry_point if known else super().compile(signature)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """A constant argument gets no version of its own; LLVM propagates it."""
        plain = {name: types.unliteral(kind) for name, kind in dict(kws).items()}
        return super().get_call_template(tuple(map(types.unliteral, args)), plain)


class _Lower(lowering.Lower):
    """Leaves out the stack slots and reference counts of arguments, which the caller keeps alive."""

    def init(self) -> None:
        super().init()
        blocks = self.blocks.values()
        self.stores = Counter(store.target.name for block in blocks for store in block.find_insts(ir.Assign))
        self.borrowed: dict[str, Any] = {}

    def lower_inst(self, inst: Any) -> None:
        if isinstance(inst, ir.Del) and (inst.value in self.borrowed or not self.context.enable_nrt):
            return
        if isinstance(inst, ir.Assign) and isinstance(inst.value, ir.Arg) and not self.generator_info:
            name, place = inst.target.name, inst.value.index
            if self.stores[name] == 1 and self.typeof(name) == self.fndesc.argtypes[place]:
                self.borrowed[name] = self.fnargs[place]
                return
        super().lower_inst(inst)

    def loadvar(self, name: str) -> Any:
        return self.borrowed[name] if name in self.borrowed else super().loadvar(name)

    def lower_getitem(self, resty: Any, expr: Any, array: Any, index: Any, signature: Any) -> Any:
        if resty != signature.return_type or not self._is_item(array, signature):
            return super().lower_getitem(resty, expr, array, index, signature)
        address = self._address(array, index, signature)
        return arrayobj.load_item(self.context, self.builder, signature.args[0], address)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_item(array, signature):
            return super().lower_setitem(array, index, value, signature)
        kind, _, given = signature.args
        item = self.context.cast(self.builder, self._cast_var(value, given), given, kind.dtype)
        arrayobj.store_item(self.context, self.builder, kind, item, self._address(array, index, signature))

    def _is_item(self, array: Any, signature: Any) -> bool:
        """Whether this is an array with an integer for each axis."""
        kind, axes = self.typeof(array.name), _axes(signature.args[1])
        whole = all(isinstance(axis, types.Integer) for axis in axes)
        return whole and type(kind) is types.Array and kind == signature.args[0] and kind.ndim == len(axes)

    def _address(self, array: Any, index: Any, signature: Any) -> Any:
        """Index as Numba does, but without first copying the array's fields to the stack."""
        context, builder, (kind, index_kind, *_) = self.context, self.builder, signature.args
        model, value = context.data_model_manager[kind], self.loadvar(array.name)
        fields = {name: model.get(builder, value, name) for name in ("data", "shape", "strides")}
        at = self._cast_var(index, index_kind)
        indices = cgutils.unpack_tuple(builder, at) if isinstance(index_kind, types.BaseTuple) else [at]
        where = SimpleNamespace(**fields), _axes(index_kind), indices
        return arrayobj.basic_indexing(context, builder, kind, *where, context.enable_boundscheck)[0]


def _axes(index: Any) -> Any:
    return tuple(cast(Any, index)) if isinstance(index, types.BaseTuple) else (index,)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "mincover_lowering"
    lowering_class = _Lower

    def run_pass(self, state: Any) -> bool:
        state.library = _Unlinked(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = True
        super().run_pass(state)
        handle = object()  # Callers find the function by its entry point, and it has no real one.
        state.targetctx.insert_user_function(handle, state.cr.fndesc, [state.library])
        state.cr = state.cr._replace(cfunc=handle)
        return True


class _Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        needless = {typed_passes.AnnotateTypes, untyped_passes.WithLifting, untyped_passes.InlineInlinables}
        if not self.state.flags.nrt:  # These are for comprehensions and array expressions, which allocate.
            needless |= {untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites}
        manager.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, text)
            for step, text in manager.passes
            if step not in needless
        ]
        manager.finalize()
        return [manager]


class _Unlinked(JITCodeLibrary):
    """One function's IR, tidied once so that each kernel that calls it starts from less."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = create_new_function_pass_manager()
                passes.add_sroa_pass()
                passes.add_simplify_cfg_pass()
                passes.add_instruction_combine_pass()
                passes.add_refprune_pass()
                passes.run(function, self._codegen._pass_builder())

    def finalize(self) -> None:
        self._finalized = True


class _Linked(JITCodeLibrary):
    """A kernel and all that it calls, fully optimised. The wrapper that is added later is left as it is."""

    def __init__(self, root: _Unlinked, symbol: str) -> None:
        super().__init__(root.codegen, root.name)
        self.enable_object_caching()
        module, libraries = self._final_module, [root]
        for library in libraries:
            if isinstance(library, _Unlinked):
                module.link_in(library._final_module, preserve=True)
                libraries += [
                    new for new in dict.fromkeys(library._linking_libraries) if new not in libraries
                ]
            else:
                self._linking_libraries.append(library)
        while self._linking_libraries:  # Numba's own come last: only what is called by then is taken.
            module.link_in(self._linking_libraries.pop()._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name != symbol:
                function.linkage = "internal"
        early = create_new_module_pass_manager()
        early.add_global_dead_code_eliminate_pass()
        early.add_dead_arg_elimination_pass()  # A named tuple arrives as seven arguments for each array.
        early.run(module, self._codegen._pass_builder())
        passes, builder = self._codegen._module_pass_manager()
        passes.run(module, builder)

    def add_ir_module(self, wrapper: Any) -> None:
        for function in wrapper.functions:
            if not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(wrapper)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass
