"""What a kernel is written with. Its Python runs once, and each operation writes LLVM code.

A plain `if` or `for` is thus about the study, and leaves no trace in the machine code. `when` and
`loop` are for what is known only as the year runs. See docs/kernels.md.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import partialmethod
from typing import Any

from llvmlite import ir

from hybrid_core.simulation.lanes import WIDTH

Lanes = Any
"""For annotations: a `Value` with a float for each design."""
Number = Any
"""For annotations: a `Value` that all designs share, or a Python number."""

WHOLE, FLOAT, NARROW = ir.IntType(64), ir.DoubleType(), ir.FloatType()
BUILDER: ContextVar[Any] = ContextVar("builder")
_INDEX = ir.IntType(32)


def _vector_of(kind: Any) -> Any:
    return ir.VectorType(kind, WIDTH)


def _code(value: Any, kind: Any = None) -> Any:
    """As LLVM code, of this kind if one is given. A number stands for itself in every lane."""
    builder = BUILDER.get()
    if isinstance(kind, ir.VectorType) and not _is_vector(value):
        first = builder.insert_element(kind(ir.Undefined), _code(value, kind.element), _INDEX(0))
        return builder.shuffle_vector(first, first, _vector_of(_INDEX)(None))
    if not isinstance(value, Value):
        return (kind or (FLOAT if isinstance(value, float) else WHOLE))(value)
    if kind is None or kind == value.code.type:
        return value.code
    convert = {WHOLE: builder.sitofp, NARROW: builder.fpext, FLOAT: builder.fptrunc}
    return convert[value.code.type](value.code, kind)


def _is_vector(value: Any) -> bool:
    return isinstance(value, Value) and isinstance(value.code.type, ir.VectorType)


def _alike(*values: Any) -> list[Any]:
    """As the vector among them, or else as the widest number."""
    kinds = [_code(value).type for value in values]
    kinds.sort(key=lambda kind: (isinstance(kind, ir.VectorType), kind == FLOAT, kind == NARROW))
    return [_code(value, kinds[-1]) for value in values]


class Value:
    """A number, a truth value or a vector of either, that is known only when the kernel runs."""

    def __init__(self, code: Any, *, never_zero: bool = False) -> None:
        self.code, self._never_zero = code, never_zero

    def __bool__(self) -> bool:
        if not self._never_zero:
            raise TypeError("This is not known until the kernel runs. Use `when` or `only_if`.")
        return True

    def _compute(self, of_whole: str, of_floats: str, other: Any, swap: bool = False) -> "Value":
        left, right = _alike(other, self) if swap else _alike(self, other)
        if not isinstance(getattr(left.type, "element", left.type), ir.IntType):
            # LLVM may ignore the sign of zero, and no more, so all processors agree.
            return Value(getattr(BUILDER.get(), of_floats)(left, right, flags=("nsz",)))
        return Value(getattr(BUILDER.get(), of_whole)(left, right))

    def _compare(self, sign: str, other: Any) -> "Value":
        (left, right), builder = _alike(self, other), BUILDER.get()
        compare = builder.icmp_signed if left.type == WHOLE else builder.fcmp_ordered
        return Value(compare(sign, left, right))

    def __invert__(self) -> "Value":
        return Value(BUILDER.get().not_(self.code))

    __add__ = __radd__ = partialmethod(_compute, "add", "fadd")
    __mul__ = __rmul__ = partialmethod(_compute, "mul", "fmul")
    __sub__ = partialmethod(_compute, "sub", "fsub")
    __rsub__ = partialmethod(_compute, "sub", "fsub", swap=True)
    __truediv__ = partialmethod(_compute, "", "fdiv")
    __rtruediv__ = partialmethod(_compute, "", "fdiv", swap=True)
    # As in Python, for whole numbers that are not negative.
    __floordiv__ = partialmethod(_compute, "udiv", "")
    __mod__ = partialmethod(_compute, "urem", "")
    __and__ = partialmethod(_compute, "and_", "")
    __or__ = partialmethod(_compute, "or_", "")
    __gt__ = partialmethod(_compare, ">")
    __lt__ = partialmethod(_compare, "<")
    __eq__ = partialmethod(_compare, "==")
    __ne__ = partialmethod(_compare, "!=")
    __hash__ = None  # type: ignore[assignment]


def choose(condition: Any, value: Any, otherwise: Any) -> Any:
    """The condition may be one for all designs, or one for each."""
    both = _alike(value, otherwise)
    if _is_vector(condition) and not isinstance(both[0].type, ir.VectorType):
        both = [_code(own, _vector_of(both[0].type)) for own in (value, otherwise)]
    return Value(BUILDER.get().select(condition.code, *both))


def only_if(condition: Any, value: Any) -> Any:
    return choose(condition, value, 0.0)


def minimum(left: Any, right: Any) -> Any:
    return choose(left < right, left, right)


def maximum(left: Any, right: Any) -> Any:
    return choose(left > right, left, right)


def whole(value: Any) -> Number:
    return Value(BUILDER.get().fptosi(value.code, WHOLE))


def when(condition: Any) -> AbstractContextManager[None]:
    """For `with`. What is computed inside can leave only through a table or a `Variable`."""
    return BUILDER.get().if_then(condition.code)


def loop(first: Number, end: Number, as_long_as: Callable[[], Any] | None = None) -> Iterator[Any]:
    """For `for`, as `range`. A pass reaches the next only through a table or a `Variable`."""
    builder = BUILDER.get()
    start, test, body, after = builder.block, *(builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    count: Any = Value(builder.phi(WHOLE))
    count.code.add_incoming(_code(first), start)
    goes_on = (count < end) & as_long_as() if as_long_as else count < end
    builder.cbranch(goes_on.code, body, after)
    builder.position_at_end(body)
    yield count
    count.code.add_incoming((count + 1).code, builder.block)
    builder.branch(test)
    builder.position_at_end(after)


class Table:
    """An array, indexed by whole numbers that are not negative. Nothing checks the bounds."""

    def __init__(self, address: Any, kind: Any, shape: tuple[Number, ...]) -> None:
        self._address, self._kind, self.shape = address, kind, shape

    def _place(self, index: Any) -> Any:
        first, *others = index if isinstance(index, tuple) else (index,)
        for length, position in zip(self.shape[1:], others, strict=True):
            first = first * length + position
        return BUILDER.get().gep(self._address, [_code(first)], inbounds=True)

    def __getitem__(self, index: Any) -> Any:
        return Value(BUILDER.get().load(self._place(index), align=4))

    def __setitem__(self, index: Any, value: Any) -> None:
        BUILDER.get().store(_code(value, self._kind), self._place(index), align=4)

    def rows(self, first: Number) -> "Table":
        """Of a table of rows, those from `first` on."""
        return Table(self._place(first), self._kind, (None,))

    def block(self, *index: Number) -> "Table":
        """The rows from this place on, in an array whose last axis is the lanes."""
        place = self._place(index + (0,) * (len(self.shape) - len(index)))
        kind = _vector_of(self._kind)
        return Table(BUILDER.get().bitcast(place, kind.as_pointer()), kind, (None,))


class Variable:
    """A float for each design, that outlasts a pass of a `loop` or the end of a `when`."""

    def __init__(self, value: Any, element: Any = FLOAT) -> None:
        builder, kind = BUILDER.get(), _vector_of(element)
        with builder.goto_entry_block():
            self._cell = Table(builder.alloca(kind), kind, (1,))
        self.value = value

    @property
    def value(self) -> Any:
        return self._cell[0]

    @value.setter
    def value(self, value: Any) -> None:
        self._cell[0] = value
