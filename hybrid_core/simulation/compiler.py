"""Compile a kernel for the study at hand, so that it holds only the rules which that study needs.

A study's make-up is the whole numbers and flags of its records, and which of their floats are 0 or
1. Studies that differ only in sizes, weather or the other floats share their machine code.
"""

import ctypes
from collections.abc import Callable
from functools import lru_cache
from threading import Lock
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from hybrid_core.common.arrays import Array
from hybrid_core.simulation.tracing import BUILDER, FLOAT, NARROW, WHOLE, Table, Value

_KINDS = {"float64": FLOAT, "float32": NARROW, "int64": WHOLE}


class _Plain(NamedTuple):
    dtype: str
    axes: int


class _Records(NamedTuple):
    names: tuple[str, ...]
    values: tuple[tuple[int | float | None, ...], ...]
    """None stands for a float that is read when the kernel runs."""


_MakeUp = tuple[_Plain | _Records | None, ...]


class Compiled(NamedTuple):
    run: Callable[..., None]
    """It lets other threads run meanwhile."""
    engine: Any
    """The machine code lasts as long as this does."""


class Kernel:
    """A decorator. It is called with C-contiguous arrays that do not overlap, or None.

    The function gets a `Table` for each plain array, and a list for each array of records.
    """

    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        # Not a `Cache`: a batch trims those after each site, and the next site needs these again.
        self._compiled, self._lock = lru_cache(64)(self._compile), Lock()

    def __call__(self, *arrays: Array | None) -> None:
        make_up: list[_Plain | _Records | None] = []
        floats: list[float] = []
        lengths: list[int] = []
        addresses = []
        for array in arrays:
            if array is None:
                make_up.append(None)
            elif names := array.dtype.names:
                records = array.tolist()
                floats += [value for record in records for value in record if _is_read(value)]
                known = (tuple(None if _is_read(v) else v for v in record) for record in records)
                make_up.append(_Records(names, tuple(known)))
            else:
                make_up.append(_Plain(array.dtype.name, array.ndim))
                addresses.append(array.ctypes.data)
                lengths += array.shape
        with self._lock:  # or every thread of a batch would compile it
            compiled = self._compiled(tuple(make_up))
        numbers = np.array(floats, np.float64), np.array(lengths, np.int64)
        compiled.run(*(array.ctypes.data for array in numbers), *addresses)

    def _compile(self, make_up: _MakeUp) -> Compiled:
        kinds = [FLOAT, WHOLE, *(_KINDS[own.dtype] for own in make_up if isinstance(own, _Plain))]
        signature = ir.FunctionType(ir.VoidType(), [kind.as_pointer() for kind in kinds])
        function = ir.Function(ir.Module(), signature, "kernel")
        for argument in function.args:
            argument.add_attribute("noalias")
        builder = ir.IRBuilder(function.append_basic_block())
        token = BUILDER.set(builder)
        try:
            self._function(*_arguments(make_up, function.args))
        finally:
            BUILDER.reset(token)
        builder.ret_void()
        return _machine_code(function.module)


def _is_read(value: object) -> bool:
    return isinstance(value, float) and value not in (0, 1)


def _arguments(make_up: _MakeUp, addresses: tuple[Any, ...]) -> list[Any]:
    floats, lengths = iter(Table(addresses[0], FLOAT, (0,))), iter(Table(addresses[1], WHOLE, (0,)))
    tables, found = iter(addresses[2:]), list[Any]()

    def record(names: tuple[str, ...], values: tuple[Any, ...]) -> SimpleNamespace:
        read = (Value(next(floats).code, never_zero=True) if v is None else v for v in values)
        return SimpleNamespace(**dict(zip(names, read, strict=True)))

    for own in make_up:
        if isinstance(own, _Plain):
            shape = tuple(next(lengths) for _ in range(own.axes))
            found.append(Table(next(tables), _KINDS[own.dtype], shape))
        else:
            found.append(own and [record(own.names, values) for values in own.values])
    return found


def _machine_code(module: Any) -> Compiled:
    from llvmlite import binding  # it loads LLVM, which a study with no kernel never needs

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # some processors do not tell
        features = ""
    target = binding.Target.from_triple(binding.get_process_triple())
    machine = target.create_target_machine(binding.get_host_cpu_name(), features, jit=True)
    module.triple, module.data_layout = binding.get_process_triple(), str(machine.target_data)
    parsed = binding.parse_assembly(str(module))
    parsed.verify()
    options = binding.create_pipeline_tuning_options(speed_level=1)
    options.loop_unrolling = options.loop_vectorization = False
    passes = binding.create_pass_builder(machine, options)
    passes.getModulePassManager().run(parsed, passes)
    engine = binding.create_mcjit_compiler(parsed, machine)
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(module.get_global("kernel").args))
    return Compiled(signature(engine.get_function_address("kernel")), engine)
