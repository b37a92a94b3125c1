"""Products whose result is dense."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from csi_core.compute.compiling import compiled

Array = np.ndarray

TILE = 32  # a row of a tile fits in the vector registers


@compiled
def two_steps(
    rows: Array,
    starts: Array,
    members: Array,
    weights: Array,
    next_starts: Array,
    next_members: Array,
    up_to_diagonal: bool,
    out: Array,
) -> None:
    """Add to `out[b, end]` the weight of the middle node of each path from `rows[b]` to `end`."""
    for b in range(len(rows)):
        row, total = rows[b], out[b]
        last = row if up_to_diagonal else len(total)
        for link in range(starts[row], starts[row + 1]):
            middle = members[link]
            weight = weights[middle]
            for step in range(next_starts[middle], next_starts[middle + 1]):
                end = next_members[step]
                if end > last:
                    break
                total[end] += weight


@compiled
def spread(amounts: Array, weights: Array, starts: Array, members: Array, out: Array) -> None:
    """Add `amounts[b, v] * weights[v]` to `out[b, i]` for every member i of row v."""
    for b in range(len(amounts)):
        amount, total = amounts[b], out[b]
        for row in range(len(amount)):
            if amount[row] != 0:
                share = amount[row] * weights[row]
                for link in range(starts[row], starts[row + 1]):
                    total[members[link]] += share


def _rows_adder(
    typing: Any, tile: Any, members: Any, first: Any, last: Any, total: Any, weights: Any
) -> Any:
    """`total = Σ tile[members[first:last]]`, each times its weight unless `weights` is None,
    kept in registers, which Numba does not find."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), TILE)

        def data(at: int) -> Any:
            array = cgutils.create_struct_proxy(signature.args[at])
            return array(context, builder, arguments[at]).data

        indices, factors = data(1), None if weights == types.none else data(5)
        rows, out = (builder.bitcast(data(at), vector.as_pointer()) for at in (0, 4))
        running = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range(builder, arguments[3], start=arguments[2]) as loop:
            member = builder.zext(builder.load(builder.gep(indices, [loop.index])), ir.IntType(64))
            row = builder.load(builder.gep(rows, [member]), align=8)
            if factors is not None:
                factor = builder.load(builder.gep(factors, [loop.index]))
                one = builder.insert_element(vector(None), factor, ir.IntType(32)(0))
                every = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), TILE)(None))
                row = builder.fmul(row, every)
            builder.store(builder.fadd(builder.load(running), row), running)
        builder.store(builder.load(running), out, align=8)

    return types.void(tile, members, types.int64, types.int64, total, weights), generate


_add_rows: Any = intrinsic(_rows_adder)


@compiled
def sum_table_rows(
    rows: Array,
    starts: Array,
    members: Array,
    scales: tuple[Array, Array, Array],
    table: Array,
    scratch: tuple[Array, Array, Array],
    out: Array,
) -> None:
    """`out[b, i] = target[i] * Σ source[j] * table[j, i]` over the members j of `rows[b]`,
    each times its weight if there are `weights`.

    TILE columns at a time are copied to `tile`, which then serves the whole block from cache.
    """
    (source, target, weights), (needed, tile, total) = scales, scratch
    for row in rows:
        for member in range(starts[row], starts[row + 1]):
            needed[members[member]] = True
    for left in range(0, table.shape[1], TILE):
        first, width = np.uint64(left), np.uint64(min(TILE, table.shape[1] - left))
        for j in range(len(table)):
            if needed[j]:
                weight = source[j]
                for i in range(width):
                    tile[j, i] = weight * table[j, first + i]
        for b in range(len(rows)):
            if len(weights):
                _add_rows(tile, members, starts[rows[b]], starts[rows[b] + 1], total, weights)
            else:
                _add_rows(tile, members, starts[rows[b]], starts[rows[b] + 1], total, None)
            for i in range(width):
                out[b, first + i] = total[i] * target[first + i]
