"""A SIMD value for Numba: WIDTH doubles (`Lanes`) or 64-bit integers (`Words`) at once.

The width is the same on every CPU, and LLVM maps it onto whatever registers there are. Each
operation is exactly rounded and sums have a fixed order, so the bits never depend on the machine.
Arithmetic, comparisons and bit operations use Python's operators, and scalars broadcast.
`fma`, `polynomial`, `where`, `minimum` and `maximum` also take plain scalars.
Where lanes do not meet, a loop may load half as many with no change to any bit.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8  # Part of every result: it fixes the order of sums and the use of random streams.
NARROW = WIDTH // 2  # One AVX2 register: for loops that need many values at once.

Lanes = Any
Words = Any


def padded(length: int) -> int:
    """The length of a row from whose every variable a whole `Lanes` can be loaded.

    It is an odd number of cache lines, which spreads successive rows over the cache's sets.
    """
    return 8 * ((length + WIDTH + 7) // 8 | 1)


class _Vector(types.Type):
    def __init__(self, element: types.Type, width: int = WIDTH) -> None:
        self.element, self.width = element, width
        super().__init__(name=f"lsmoea.vector({element}, {width})")

    def of(self, element: types.Type) -> _Vector:
        return _Vector(element, self.width)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        element = ir.IntType(1) if vector.element == types.boolean else element
        super().__init__(manager, vector, ir.VectorType(element, vector.width))


LANES = _Vector(types.float64)
_INDEX = ir.IntType(32)


def shuffle(builder: Any, left: Any, right: Any, order: Sequence[int]) -> Any:
    indices = ir.Constant(ir.VectorType(_INDEX, len(order)), list(order))
    return builder.shuffle_vector(left, right, indices)


def _broadcast(builder: Any, scalar: Any, width: int) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, width), ir.Undefined)
    return shuffle(builder, builder.insert_element(empty, scalar, _INDEX(0)), empty, [0] * width)


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Cast a value to the target type, broadcasting a scalar to a vector."""
    if isinstance(source, _Vector) or not isinstance(target, _Vector):
        return context.cast(builder, value, source, target)
    scalar = context.cast(builder, value, source, target.element)
    return _broadcast(builder, scalar, target.width)


def _common(*operands: Any) -> Any:
    return next((kind for kind in operands if isinstance(kind, _Vector)), types.float64)


def _llvm(builder: Any, name: str, *values: Any, flags: tuple[str, ...] = ()) -> Any:
    kind = values[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    signature = ir.FunctionType(kind, [kind] * len(values))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, values, fastmath=flags)


def _define_operator(names: str, emit: Callable[..., Any], result: Any = None) -> None:
    def typer(left: Any, right: Any) -> Any:
        kind = _common(left, right)
        return kind.of(result or kind.element) if isinstance(kind, _Vector) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _common(*signature.args)
        operands = zip(values, signature.args, strict=True)
        return emit(builder, *(_convert(context, builder, *each, kind) for each in operands))

    for name in names.split():
        function = getattr(operator, name)
        type_callable(function)(lambda context: typer)
        for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
            lower_builtin(function, *pair)(lower)


def _add(builder: Any, left: Any, right: Any) -> Any:
    return (builder.fadd if left.type.element == ir.DoubleType() else builder.add)(left, right)


def _comparison(symbol: str) -> Callable[..., Any]:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        real = left.type.element == ir.DoubleType()
        return (builder.fcmp_ordered if real else builder.icmp_unsigned)(symbol, left, right)

    return emit


_define_operator("add iadd", _add)
_define_operator("sub isub", ir.IRBuilder.fsub)
_define_operator("mul imul", ir.IRBuilder.fmul)
_define_operator("truediv", ir.IRBuilder.fdiv)
_define_operator("and_ iand", ir.IRBuilder.and_)
_define_operator("or_ ior", ir.IRBuilder.or_)
_define_operator("xor ixor", ir.IRBuilder.xor)
_define_operator("lshift", ir.IRBuilder.shl)
_define_operator("rshift", ir.IRBuilder.lshr)
_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
for _name, _symbol in _COMPARISONS.items():
    _define_operator(_name, _comparison(_symbol), types.boolean)


def _primitive(typer: Callable[..., Any], broadcast_from: int | None = None) -> Callable[..., Any]:
    """Make an LLVM emitter callable from kernels; `typer` gives the type of its result.

    Arguments from position `broadcast_from` on are converted to the type of the result.
    """

    def define(emit: Callable[..., Any]) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            arguments = []
            for position, (value, kind) in enumerate(zip(values, signature.args, strict=True)):
                if isinstance(kind, types.Array):
                    value = context.make_array(kind)(context, builder, value).data
                elif broadcast_from is not None and position >= broadcast_from:
                    value = _convert(context, builder, value, kind, signature.return_type)
                arguments.append(value)
            return emit(builder, *arguments) or context.get_dummy_value()

        type_callable(emit)(lambda context: typer)
        lower_builtin(emit, types.VarArg(types.Any))(lower)
        return emit

    return define


def _address(builder: Any, data: Any, start: Any, width: int) -> Any:
    vector = ir.VectorType(data.type.pointee, width)
    return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())


def _loader(width: int) -> Any:
    @_primitive(lambda row, start: _Vector(row.dtype, width) if row.layout == "C" else None)
    def load(builder: Any, row: Any, start: Any) -> Any:
        """Entries of a contiguous array from the flat index `start`. Bounds are not checked."""
        return builder.load(_address(builder, row, start, width), align=8)

    return load


load, load_narrow = _loader(WIDTH), _loader(NARROW)


@_primitive(lambda row, start, value: types.none if value.element == row.dtype else None)
def store(builder: Any, row: Any, start: Any, value: Any) -> None:
    """The reverse of `load`."""
    builder.store(value, _address(builder, row, start, value.type.count), align=8)


@_primitive(lambda table, index: LANES)
def gather(builder: Any, table: Any, index: Any) -> Any:
    """table[index], for lanes that hold integers."""
    whole = builder.fptosi(index, ir.VectorType(_INDEX, WIDTH))
    for lane in map(_INDEX, range(WIDTH)):
        entry = builder.load(builder.gep(table, [builder.extract_element(whole, lane)]))
        index = builder.insert_element(index, entry, lane)
    return index


@_primitive(lambda value: LANES, 0)
def splat(builder: Any, value: Any) -> Any:
    """A scalar in every lane."""
    return value


@_primitive(lambda: LANES)
def lane_numbers(builder: Any) -> Any:
    """0.0, 1.0, ..., WIDTH - 1."""
    return ir.Constant(ir.VectorType(ir.DoubleType(), WIDTH), [float(i) for i in range(WIDTH)])


@_primitive(lambda value, index: value.element)
def lane(builder: Any, value: Any, index: Any) -> Any:
    """One lane as a scalar."""
    return builder.extract_element(value, index)


@_primitive(lambda value: value.of(types.uint64))
def to_bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, ir.VectorType(ir.IntType(64), value.type.count))


@_primitive(lambda value: value.of(types.float64))
def from_bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, ir.VectorType(ir.DoubleType(), value.type.count))


@_primitive(lambda even, odd: _Vector(even.element, 2 * even.width))
def interleave(builder: Any, even: Any, odd: Any) -> Any:
    """even[0], odd[0], even[1], odd[1], ..."""
    count = even.type.count
    return shuffle(builder, even, odd, [i // 2 + i % 2 * count for i in range(2 * count)])


@_primitive(lambda mask, yes, no: _common(yes, no), 1)
def where(builder: Any, mask: Any, yes: Any, no: Any) -> Any:
    return builder.select(mask, yes, no)


@_primitive(lambda mask: types.uint64)
def lane_bits(builder: Any, mask: Any) -> Any:
    """A mask as an integer, with lane 0 in the lowest bit."""
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))


@_primitive(lambda word: types.int64)
def lowest_bit(builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(1))


@_primitive(lambda word: types.int64)
def count_bits(builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


def _extreme(name: str) -> Callable[..., Any]:
    # Promising "no NaN" stops LLVM from turning these into masked stores, which are slow.
    return lambda builder, a, b: _llvm(builder, name, a, b, flags=("nnan", "nsz"))


# For sorting: neither value may be NaN, and the sign of a zero may be lost.
smaller = _primitive(lambda a, b: a)(_extreme("minnum"))
larger = _primitive(lambda a, b: a)(_extreme("maxnum"))


@_primitive(lambda value, other: _common(value, other), 0)
def minimum(builder: Any, value: Any, other: Any) -> Any:
    """The smaller one; `other` if either is NaN."""
    return builder.select(builder.fcmp_ordered("<", value, other), value, other)


@_primitive(lambda value, other: _common(value, other), 0)
def maximum(builder: Any, value: Any, other: Any) -> Any:
    """The larger one; `other` if either is NaN."""
    return builder.select(builder.fcmp_ordered(">", value, other), value, other)


@_primitive(lambda a, b, c: _common(a, b, c), 0)
def fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded once."""
    return _llvm(builder, "fma", a, b, c)


def _unary(name: str) -> Any:
    return _primitive(lambda value: value)(lambda builder, value: _llvm(builder, name, value))


absolute, floor, ceil, nearest, sqrt = map(_unary, ("fabs", "floor", "ceil", "rint", "sqrt"))


@_primitive(lambda x, coefficients: x)
def polynomial(builder: Any, x: Any, coefficients: Any) -> Any:
    """c[0] + c[1] x + ... for a tuple c, by Horner's rule on the odd and the even terms."""
    terms = cgutils.unpack_tuple(builder, coefficients)
    if isinstance(x.type, ir.VectorType):
        terms = [_broadcast(builder, term, x.type.count) for term in terms]
    square, chains = builder.fmul(x, x), [terms.pop(), terms.pop()]
    while len(terms) > 1:
        chains = [chains[1], _llvm(builder, "fma", chains[0], square, terms.pop())]
    return _llvm(builder, "fma", _llvm(builder, "fma", chains[0], x, chains[1]), x, terms[0])


def _fold(combine: Callable[..., Any]) -> Any:
    """Reduce the lanes to a scalar by folding the upper half onto the lower, repeatedly."""

    def emit(builder: Any, value: Any) -> Any:
        while (half := value.type.count // 2) >= 1:
            low, high = (shuffle(builder, value, value, range(at, at + half)) for at in (0, half))
            value = combine(builder, low, high)
        return builder.extract_element(value, _INDEX(0))

    return _primitive(lambda value: types.float64)(emit)


total, product = _fold(ir.IRBuilder.fadd), _fold(ir.IRBuilder.fmul)
smallest, largest = _fold(_extreme("minnum")), _fold(_extreme("maxnum"))  # no lane may be NaN


@_primitive(lambda value: LANES)
def running_total(builder: Any, value: Any) -> Any:
    """Lane i becomes the sum of lanes 0..i."""
    zeros, block = ir.Constant(value.type, None), 1
    while block < WIDTH:
        ends = [i // block * block - 1 if i & block else WIDTH + i for i in range(WIDTH)]
        value, block = builder.fadd(value, shuffle(builder, value, zeros, ends)), 2 * block
    return value


def lane_swap(pattern: int) -> Any:
    """A kernel function that exchanges each lane i with lane i ^ pattern."""

    def emit(builder: Any, value: Any) -> Any:
        return shuffle(builder, value, value, [i ^ pattern for i in range(value.type.count)])

    return _primitive(lambda value: value)(emit)


def lane_blend(bit: int) -> Any:
    """A kernel function that takes the lanes whose number has this bit from its second value."""

    def emit(builder: Any, clear: Any, marked: Any) -> Any:
        count = clear.type.count
        return shuffle(builder, clear, marked, [i + count * bool(i & bit) for i in range(count)])

    return _primitive(lambda clear, marked: clear)(emit)
