"""Comparisons whose hits are chosen, and shops without taste."""

import numpy as np
import pandas as pd

from csi_core import Method, compare


def planted(hidden, *methods, **settings):
    """A comparison with chosen hits. User u has `hidden[u]` hidden likes, and each method is a
    name and the number that it finds for each user. Most popular finds none.
    Odd and even users like other items, so a hit shows taste."""
    train = [(f"u{u:03}", f"known{k}") for u in range(len(hidden)) for k in range(u % 3, 40, 3)]
    test = [
        (f"u{u:03}", f"new{u % 2}{k:02}") for u, count in enumerate(hidden) for k in range(count)
    ]

    def method(name, hits):
        def fit(training):
            number = np.array([int(i[3:]) if i[0] == "n" else -1 for i in training.item_ids])
            own = number - 100 * (np.arange(len(hits)) % 2)[:, None]
            found = np.where((own >= 0) & (own < np.array(hits)[:, None]), 2.0, -1)
            return lambda users: np.where(number < 0, 1, found)[users]

        return Method(name, fit)

    train, test = (pd.DataFrame(pairs, columns=["user", "item"]) for pairs in (train, test))
    chosen = [m if isinstance(m, str) else method(*m) for m in methods]
    return compare(train, test=test, methods=chosen, length=10, **settings)


def shuffled(rows, seed):
    """From each person's set of items. Pairs of people trade items, which keeps all degrees."""
    rng, rows = np.random.RandomState(seed), list(rows)
    for _ in range(10 * len(rows)):
        a, b = rng.choice(len(rows), 2, replace=False)
        both, traded = rows[a] & rows[b], rng.permutation(sorted(rows[a] ^ rows[b]))
        own = len(rows[a]) - len(both)
        rows[a], rows[b] = both | set(traded[:own]), both | set(traded[own:])
    pairs = [(f"u{user}", f"i{item}") for user, row in enumerate(rows) for item in row]
    return pd.DataFrame(pairs, columns=["user", "item"])
