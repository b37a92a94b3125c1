"""Dated baskets with repeats."""

import numpy as np
import pandas as pd


def random_log(seed, users=40, items=25):
    """Baskets on the days of January, drawn from each person's own favourites."""
    rng, rows = np.random.RandomState(seed), []
    for user in range(users):
        taste = rng.dirichlet(3 / np.arange(1, items + 1) ** 0.7)
        for day in rng.randint(1, 21, rng.randint(1, 7)):
            basket = rng.choice(items, rng.randint(1, 5), p=taste)
            rows += [(f"u{user}", f"i{item}", f"2024-01-{day:02}") for item in basket]
    return pd.DataFrame(rows, columns=["user", "item", "date"])
