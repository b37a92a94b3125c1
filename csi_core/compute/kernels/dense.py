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
    weights: tuple[Array, Array],
    next_starts: Array,
    next_members: Array,
    up_to_diagonal: bool,
    out: Array,
) -> None:
    """Add to `out[b, end]` the weight of the middle node of each path from `rows[b]` to `end`,
    times that of its first link if links have weights."""
    of_nodes, of_links = weights
    for b in range(len(rows)):
        row, total = rows[b], out[b]
        last = row if up_to_diagonal else len(total)
        for link in range(starts[row], starts[row + 1]):
            middle = members[link]
            weight = of_nodes[middle] * (of_links[link] if len(of_links) else 1.0)
            for step in range(next_starts[middle], next_starts[middle + 1]):
                end = next_members[step]
                if end > last:
                    break
                total[end] += weight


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


@compiled
def gather(
    amounts: Array,
    scales: tuple[Array, Array],
    starts: Array,
    members: Array,
    scratch: tuple[Array, Array],
    out: Array,
) -> None:
    """`out[b, i] = target[i] * Σ amounts[b, v] * source[v]` over the members v of row i, for
    TILE rows of `amounts` at a time."""
    (source, target), (tile, total) = scales, scratch
    for top in range(0, len(amounts), TILE):
        first, height = np.uint64(top), np.uint64(min(TILE, len(amounts) - top))
        for v in range(np.uint64(len(source))):
            for b in range(height):
                tile[v, b] = amounts[first + b, v] * source[v]
        for i in range(np.uint64(len(target))):
            _add_rows(tile, members, starts[i], starts[i + np.uint64(1)], total, None)
            factor = target[i]
            for b in range(height):
                out[first + b, i] = total[b] * factor
