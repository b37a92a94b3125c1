"""Generated likes of a given shape. They stand in for real data in size only."""

from pathlib import Path

import numpy as np
import pandas as pd


def write_likes(path: Path, users: int, items: int, links: int) -> Path:
    """Log-normal activity and popularity, with no user or item left out and no pair repeated."""
    rng = np.random.default_rng(0)
    activity, popularity = rng.lognormal(0, 1, users), rng.lognormal(0, 1.5, items)
    everyone = np.arange(max(users, items))
    pairs = (everyone % users) * items + rng.permutation(len(everyone)) % items
    while (missing := links - len(pairs)) > 0:
        user = rng.choice(users, missing, p=activity / activity.sum())
        item = rng.choice(items, missing, p=popularity / popularity.sum())
        pairs = pd.unique(np.concatenate([pairs, user * items + item]))
    user, item = np.divmod(rng.permutation(pairs), items)
    pd.DataFrame({"user": user, "item": item}).to_csv(path, index=False)
    return path


def write_split(likes: pd.DataFrame, folder: Path) -> tuple[Path, Path]:
    """One 90/10 split for all libraries. Cold test links go, as not every library takes them."""
    test = likes.sample(frac=0.1, random_state=0)
    train = likes.drop(test.index)
    test = test[test["user"].isin(train["user"]) & test["item"].isin(train["item"])]
    paths = folder / "train.csv", folder / "test.csv"
    for part, path in zip((train, test), paths, strict=True):
        part[["user", "item"]].to_csv(path, index=False)
    return paths
