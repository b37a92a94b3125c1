"""Products whose result is sparse. Scratch space arrives as zeros and is left so."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import create_struct_proxy
from numba.extending import intrinsic

from csi_core.compute.compiling import compiled

Array = np.ndarray

LANES = 4  # products computed at once, one in each lane of a vector register
_ONE, _WIDTH, _STRETCH = np.uint64(1), np.uint64(LANES), np.uint64(256)


@compiled
def count_ends(
    first: int, rows: tuple[Array, Array], onward: tuple[Array, Array], seen: Array, out: Array
) -> None:
    """The number of distinct ends of the two-step paths from row `first + b`. Here `seen` is
    not left as zeros, but may be used again for other rows."""
    (starts, members), (next_starts, next_members) = rows, onward
    for b in range(len(out)):
        row, count = first + b, 0
        for link in range(starts[row], starts[row + 1]):
            middle = members[link]
            for step in range(next_starts[middle], next_starts[middle + 1]):
                count += seen[next_members[step]] != row + 1
                seen[next_members[step]] = row + 1
        out[b] = count


@compiled
def sum_by_end(
    first: int,
    rows: tuple[Array, Array],
    weights: Array,
    onward: tuple[Array, Array],
    scratch: tuple[Array, Array, Array],
    out: tuple[Array, Array, Array],
) -> None:
    """Rows of `rows · diag(weights) · onward` from `first` on, at the starts that `count_ends`
    gave. The ends and their order do not depend on the weights."""
    (starts, members), (next_starts, next_members) = rows, onward
    (seen, totals, ends), (out_starts, out_members, out_values) = scratch, out
    for b in range(len(out_starts) - 1):
        row, count = first + b, np.uint64(0)
        for link in range(starts[row], starts[row + 1]):
            middle = members[link]
            weight = weights[middle]
            for step in range(next_starts[middle], next_starts[middle + 1]):
                end = next_members[step]
                ends[count] = end
                count += np.uint64(seen[end] == 0)
                seen[end] = 1
                totals[end] += weight
        if 16 * count > len(seen):  # a long row is quicker to use in rising order
            count = np.uint64(0)
            for end in range(len(seen)):
                ends[count] = end
                count += np.uint64(seen[end])
        place = out_starts[b]
        for index in range(count):
            end = ends[index]
            out_members[place + index], out_values[place + index] = end, totals[end]
            seen[end], totals[end] = 0, 0


@compiled
def transpose(matrix: tuple[Array, Array, Array], out: tuple[Array, Array, Array]) -> None:
    """`cursors` holds the place where each column starts."""
    (starts, members, values), (cursors, out_members, out_values) = matrix, out
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            place = cursors[members[entry]]
            out_members[place], out_values[place] = row, values[entry]
            cursors[members[entry]] = place + _ONE


def _lanes_adder(typing: Any, sums: Any, row: Any, weights: Any, values: Any) -> Any:
    """`sums[row] += weights * values` as one vector operation, which Numba does not find."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        factors = [vector(ir.Undefined), vector(ir.Undefined)]
        for lane in range(LANES):
            for side in range(2):
                number = builder.extract_value(arguments[2 + side], lane)
                factors[side] = builder.insert_element(factors[side], number, ir.IntType(32)(lane))
        array = create_struct_proxy(sums)(context, builder, value=arguments[0])
        address = builder.gep(builder.bitcast(array.data, vector.as_pointer()), [arguments[1]])
        total = builder.fadd(builder.load(address, align=8), builder.fmul(*factors))
        builder.store(total, address, align=8)

    return types.void(sums, types.uint64, weights, values), generate


_add_lanes: Any = intrinsic(_lanes_adder)


@compiled
def multiply(
    left: tuple[Array, Array, Array],
    right: tuple[Array, Array, tuple[Array, ...]],
    targets: tuple[Array, ...],
    whole: Array,
    scratch: tuple[Array, Array],
    out: tuple[Array, Array, Array],
) -> None:
    """`left · right · diag(target)` in every lane. The lanes have the same members, and each has
    values of its own; `out` has a row of values for each lane that is wanted. An empty
    target stands for ones.

    A row marked `whole` gets every column, in order, which spares looking up where each is.
    """
    (starts, members, weights), (right_starts, right_members, (v0, v1, v2, v3)) = left, right
    (slots, sums), (out_starts, out_members, out_values) = scratch, out
    flat, place = sums.reshape(-1), np.uint64(0)
    for b in range(len(whole)):
        count = np.uint64(len(slots) if whole[b] else 0)
        if whole[b] and len(out_values) == 1:  # one lane can be summed where it is wanted
            row, target = out_values[0, place : place + count], targets[0]
            for i in range(count):
                out_members[place + i], row[i] = i, 0
            for link in range(starts[b], starts[b + 1]):
                middle, share = members[link], weights[0, link]
                for k in range(right_starts[middle], right_starts[middle + 1]):
                    row[right_members[k]] += share * v0[k]
            for index in range(len(target)):
                row[index] *= target[index]
            out_starts[b + 1] = place = place + count
            continue
        for link in range(starts[b], starts[b + 1]):
            middle = members[link]
            weight = weights[0, link], weights[1, link], weights[2, link], weights[3, link]
            first, last = right_starts[middle], right_starts[middle + 1]
            if whole[b]:
                for k in range(first, last):
                    _add_lanes(sums, right_members[k], weight, (v0[k], v1[k], v2[k], v3[k]))
                continue
            for k in range(first, last):  # slots count from 1; no branch, as none is predictable
                column = right_members[k]
                slot = np.uint64(slots[column])
                is_new = np.uint64(slot == 0)
                out_members[place + count] = column
                count += is_new
                slot += is_new * count
                slots[column] = slot
                _add_lanes(sums, slot - _ONE, weight, (v0[k], v1[k], v2[k], v3[k]))
        for done in range(np.uint64(0), count, _STRETCH):  # a stretch stays in the nearest cache
            size, at = min(_STRETCH, count - done), place + done
            if whole[b]:
                for i in range(size):
                    out_members[at + i] = done + i
            else:
                for i in range(size):
                    slots[out_members[at + i]] = 0
            for lane in range(np.uint64(len(out_values))):
                for i in range(size):
                    out_values[lane, at + i] = flat[_WIDTH * (done + i) + lane]
                target = targets[lane]
                if len(target) and whole[b]:
                    for i in range(size):
                        out_values[lane, at + i] *= target[done + i]
                elif len(target):
                    for i in range(size):
                        out_values[lane, at + i] *= target[out_members[at + i]]
            for i in range(_WIDTH * done, _WIDTH * (done + size)):
                flat[i] = 0
        place += count
        out_starts[b + 1] = place
