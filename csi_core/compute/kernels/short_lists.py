"""Each person's short list: the best candidates of several scores, with their share of each."""

import numpy as np

from csi_core.compute.compiling import compiled

Array = np.ndarray


@compiled
def fill_short_lists(
    likes: tuple[Array, Array],
    common: tuple[Array, Array, Array],
    personal: tuple[tuple[Array, Array, Array], ...],
    wanted: int,
    tie_rank: Array,
    out: tuple[Array, Array, Array],
) -> None:
    """List the `wanted` best positive candidates of each score, for each row of `likes` that is
    not empty. A share is a score over its sum over the row's candidates.

    `common` holds the scores that are the same for all rows, their items from best to worst, and
    their sums. `personal` holds sparse rows of scores. No score is negative.
    """
    (like_starts, liked), (scores, orders, sums), (starts, listed, shares) = likes, common, out
    place_of = np.zeros(len(tie_rank), np.int64)  # from 1; −1 for a liked item
    best, levels = np.zeros(wanted + 1, np.uint32), np.zeros(wanted + 1, np.float32)
    totals, end = np.zeros(len(personal)), 0
    for row in range(len(like_starts) - 1):
        own, first = liked[like_starts[row] : like_starts[row + 1]], end
        starts[row + 1] = end
        if not len(own):
            continue
        for item in own:
            place_of[item] = -1

        for part in range(len(scores)):
            count = 0
            for item in orders[part]:
                if count == wanted or scores[part, item] <= 0:
                    break
                count += place_of[item] >= 0
                if place_of[item] == 0:
                    listed[end], place_of[item] = item, end + 1
                    end += 1
        for part in range(len(personal)):
            row_starts, items, values = personal[part]
            count, total, floor = 0, 0.0, np.float32(0)
            for entry in range(row_starts[row], row_starts[row + 1]):
                item, level = items[entry], np.float32(values[entry])
                if place_of[item] < 0:
                    continue
                total += values[entry]
                if level < floor or level == 0:
                    continue
                at = count
                while at and (
                    level > levels[at - 1]
                    or (level == levels[at - 1] and tie_rank[item] < tie_rank[best[at - 1]])
                ):
                    best[at], levels[at] = best[at - 1], levels[at - 1]
                    at -= 1
                best[at], levels[at] = item, level
                count = min(count + 1, wanted)
                if count == wanted:
                    floor = levels[wanted - 1]
            totals[part] = total
            for item in best[:count]:
                if place_of[item] == 0:
                    listed[end], place_of[item] = item, end + 1
                    end += 1

        for part in range(len(scores)):
            total = sums[part]
            for item in own:
                total -= scores[part, item]
            for place in range(first, end):
                score = scores[part, listed[place]]  # subtracting may have rounded the total away
                shares[place, part] = score / max(total, score) if score else 0
        for part in range(len(personal)):
            row_starts, items, values = personal[part]
            for place in range(first, end):
                shares[place, len(scores) + part] = 0
            for entry in range(row_starts[row], row_starts[row + 1]):
                number = place_of[items[entry]]
                if number > 0 and values[entry] > 0:
                    shares[number - 1, len(scores) + part] = values[entry] / totals[part]

        for item in own:
            place_of[item] = 0
        for place in range(first, end):
            place_of[listed[place]] = 0
        starts[row + 1] = end
