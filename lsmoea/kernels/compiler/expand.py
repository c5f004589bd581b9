"""Spreading packed values over chosen lanes, which AVX2 can do only through a table."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from lsmoea.kernels.compiler.jit import intrinsic
from lsmoea.kernels.compiler.lanes import LANES, NARROW, WIDTH, shuffle

_WORD = ir.IntType(64)
_PARTS = ir.VectorType(ir.IntType(32), 2 * NARROW)  # AVX2 permutes halves of doubles
_NARROW_LANES = ir.VectorType(ir.DoubleType(), NARROW)


def _sources(builder: Any, bits: Any) -> Any:
    """For each half of a lane, the half that it takes; negative in a lane that is not chosen."""
    rows = [
        [
            2 * (pattern % 2**i).bit_count() + half if pattern >> i & 1 else -1
            for i in range(NARROW)
            for half in range(2)
        ]
        for pattern in range(2**NARROW)
    ]
    constant = ir.Constant(ir.ArrayType(_PARTS, len(rows)), [_PARTS(row) for row in rows])
    table = cgutils.global_constant(builder, builder.module.get_unique_name("sources"), constant)
    return builder.load(builder.gep(table, [_WORD(0), bits]), align=4)


def _by_table(builder: Any, data: Any, bits: Any, fill: Any) -> Any:
    sources = _sources(builder, bits)
    packed = builder.load(builder.bitcast(data, _PARTS.as_pointer()), align=8)
    signature = ir.FunctionType(_PARTS, [_PARTS, _PARTS])
    permute = cgutils.get_or_insert_function(builder.module, signature, "llvm.x86.avx2.permd")
    spread = builder.bitcast(builder.call(permute, [packed, sources]), _NARROW_LANES)
    signs = builder.bitcast(sources, ir.VectorType(_WORD, NARROW))
    return builder.select(builder.icmp_signed("<", signs, signs.type(None)), fill, spread)


def _one_by_one(builder: Any, data: Any, bits: Any, fill: Any) -> Any:
    spread = fill
    for i in range(NARROW):
        place = builder.ctpop(builder.and_(bits, _WORD(2**i - 1)))
        spread = builder.insert_element(spread, builder.load(builder.gep(data, [place])), _WORD(i))
    mask = ir.VectorType(ir.IntType(1), NARROW)
    chosen = builder.bitcast(builder.trunc(bits, ir.IntType(NARROW)), mask)
    return builder.select(chosen, spread, fill)


@intrinsic
def expand(_: Any, values: Any, start: Any, bits: Any, fill: Any) -> Any:
    """Lanes whose bit is set take values[start], values[start + 1], ...; the others keep `fill`.

    WIDTH values from `start` must exist.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, start, bits, fill = arguments
        data = context.make_array(values)(context, builder, array).data
        has_avx2 = "+avx2" in context.codegen().magic_tuple()[2].split(",")
        parts = []
        for at in (0, NARROW):
            own = builder.and_(builder.lshr(bits, _WORD(at)), _WORD(2**NARROW - 1))
            kept = shuffle(builder, fill, fill, range(at, at + NARROW))
            spread = _by_table if has_avx2 else _one_by_one
            parts.append(spread(builder, builder.gep(data, [start]), own, kept))
            start = builder.add(start, builder.ctpop(own))
        return shuffle(builder, parts[0], parts[1], range(WIDTH))

    return LANES(values, types.int64, types.uint64, LANES), emit
