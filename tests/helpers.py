"""Small data of the tests' own."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from csi_core import Method
from csi_core.compute.rows import Rows
from csi_core.methods.training import Training
from csi_core.results import tables

MARKUP_USERS = ["=1+1", "@SUM(A1)", "**bold**", "u_1", "u%2", "u&3", "u#4", "007", "<r>x</r>"]
MARKUP_ITEMS = ["<b>x</b>", "![a](b)", ":red[c]", "$x$ \\input{y}", "-2+3", "[a]~^|", "+A1"]


def ratings_frame(users=60, items=40, seed=0):
    """Five-star ratings with two camps of taste, skewed popularity and distinct times."""
    rng = np.random.RandomState(seed)
    same_camp = np.arange(users)[:, None] % 2 == np.arange(items) % 2
    chance = np.where(same_camp, 0.9, 0.15) / (1 + np.arange(items) / (items / 4))
    chance *= rng.uniform(0.3, 1.2, (users, 1))
    user, item = np.nonzero(rng.rand(users, items) < chance)
    return pd.DataFrame(
        {
            "user": [f"u{u}" for u in user],
            "item": [f"i{i}" for i in item],
            "rating": rng.choice([1, 2, 3, 4, 5], len(user), p=[0.1, 0.1, 0.2, 0.3, 0.3]),
            "timestamp": 1_600_000_000 + 60 * rng.permutation(len(user)),
        }
    )


def markup_frame():
    pairs = [
        (user, item, 3 + (u + i) % 3)
        for u, user in enumerate(MARKUP_USERS)
        for i, item in enumerate(MARKUP_ITEMS)
        if (u * 3 + i * 2) % 5 < 3
    ]
    return pd.DataFrame(pairs, columns=["user", "item", "rating"])


def likes_frame(likes):
    """From {"user": "item item ..."}."""
    pairs = [(user, item) for user, items in likes.items() for item in items.split()]
    return pd.DataFrame(pairs, columns=["user", "item"])


def log_frame(visits):
    """From {"user": "xy - z"}: a word for each day, a letter for each item, and - for no visit."""
    rows = [
        (user, item, f"2024-01-{day:02}")
        for user, days in visits.items()
        for day, items in enumerate(days.split(), 1)
        for item in items.strip("-")
    ]
    return pd.DataFrame(rows, columns=["user", "item", "date"])


def rows_of(matrix):
    matrix = np.asarray(matrix)
    return Rows.from_pairs(*np.nonzero(matrix), matrix.shape)


def pairs_of(rows):
    return set(zip(rows.owners.tolist(), rows.members.tolist(), strict=True))


ROUTES = ("users", "dense users", "sparse table", "sparse slabs", "dense table", "dense slabs")


def training_of(matrix, route=None):
    """`route` forces the order of multiplication."""
    if route is None:
        return Training(rows_of(matrix))
    return type("Forced", (Training,), {"route": route})(rows_of(matrix))


@st.composite
def matrices(draw, most=12):
    """0/1 matrices with empty, full and repeated rows and columns."""
    shape = draw(st.integers(1, most)), draw(st.integers(1, most))
    rng = np.random.RandomState(draw(st.integers(0, 10**6)))
    return (rng.rand(*shape) < draw(st.sampled_from([0.1, 0.3, 0.6, 0.9]))).astype(float)


def table_of(findings, name="table"):
    """A frame of findings that came from the engine or a page, not from `compare`."""
    return tables.frame(tables.TABLES[name](findings))


def noisy(name, seed):
    """Popularity with a noise of its own, which stays with each user from seed to seed."""

    def fit(training):
        shape = len(training.user_degrees), len(training.item_degrees)
        noise = np.random.RandomState(seed).lognormal(size=shape)
        return lambda users: noise[users] * (1 + training.item_degrees)

    return Method(name, fit)


def camps_frame(bestsellers=0):
    """Three camps of 40 people, each with eight items of its own, and some that nearly all like."""
    rng = np.random.RandomState(0)
    likes = {
        f"{camp}-fan{n}": " ".join(
            [f"{camp}{item}" for item in range(8) if rng.rand() < 0.7]
            + [f"hit{item}" for item in range(bestsellers) if rng.rand() < 1 - item / 20]
        )
        for camp in "abc"
        for n in range(40)
    }
    return likes_frame(likes)
