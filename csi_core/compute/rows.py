"""A sparse matrix of links in the form the kernels read."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from csi_core.compute.kernels import dense, grouping
from csi_core.compute.scratch import aligned


def power(values: np.ndarray, exponent: float) -> np.ndarray:
    """`values ** exponent`, and 0 where the value is 0."""
    values = np.asarray(values, dtype=float)
    return np.power(values, exponent, out=np.zeros_like(values), where=values > 0)


def starts_of(sizes: np.ndarray) -> np.ndarray:
    starts = np.zeros(len(sizes) + 1, np.uint64)
    starts[1:] = sizes.cumsum()
    return starts


def group(keys: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each key's group starts, and the positions of `keys` in group order."""
    starts, order = starts_of(np.bincount(keys, minlength=count)), np.empty(len(keys), np.uint32)
    grouping.group_by(keys, starts.copy(), order)
    return starts, order


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r holds the columns `members[starts[r]:starts[r + 1]]`, in rising order.

    `weights` let some of a person's likes count more. Only `take`, `only_columns`, `first_equal`,
    `weighed`, `paths` and `times_table` know of them.
    """

    starts: np.ndarray  # uint64
    members: np.ndarray  # uint32
    width: int
    weights: np.ndarray | None = None  # float64, one for each member

    @classmethod
    def from_pairs(cls, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> Self:
        """From pairs sorted by row and then by column."""
        starts = starts_of(np.bincount(rows, minlength=shape[0]))
        return cls(starts, columns.astype(np.uint32), shape[1])

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> np.ndarray:
        return self.members[self.starts[row] : self.starts[row + 1]]

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.starts).astype(np.int64)

    @cached_property
    def owners(self) -> np.ndarray:
        """The row of each member."""
        return np.repeat(np.arange(len(self), dtype=np.uint32), self.degrees)

    @property
    def link_weights(self) -> np.ndarray:
        """`weights` for a kernel: empty if there are none."""
        return np.zeros(0) if self.weights is None else self.weights

    def transposed(self) -> "Rows":
        starts, order = group(self.members, self.width)
        return Rows(starts, self.owners[order], len(self))

    def links_of(self, rows: np.ndarray) -> np.ndarray:
        """Where the members of the given rows stand, row after row."""
        sizes = self.degrees[rows]
        shift = self.starts[rows].astype(np.int64) - (sizes.cumsum() - sizes)
        return np.arange(sizes.sum()) + np.repeat(shift, sizes)

    def take(self, rows: np.ndarray) -> "Rows":
        links = self.links_of(rows)
        weights = None if self.weights is None else self.weights[links]
        return Rows(starts_of(self.degrees[rows]), self.members[links], self.width, weights)

    def only_columns(self, columns: np.ndarray) -> "Rows":
        """The given columns, which must rise, numbered from 0."""
        places = np.full(self.width, -1)
        places[columns] = np.arange(len(columns))
        kept = (members := places[self.members]) >= 0
        weights = None if self.weights is None else self.weights[kept]
        starts = starts_of(kept)[self.starts]
        return Rows(starts, members[kept].astype(np.uint32), len(columns), weights)

    def weighed(self, values: np.ndarray) -> np.ndarray:
        """For each member, the value of its column times its weight."""
        return values[self.members] if self.weights is None else values[self.members] * self.weights

    def first_equal(self) -> np.ndarray:
        """For each row, the first row that has the same members and weights."""
        if self.weights is not None:
            words = np.c_[self.members, self.weights.view(np.uint32).reshape(-1, 2)]
            return Rows(self.starts * np.uint64(3), words.ravel(), self.width).first_equal()
        table = np.full(2 ** (len(self).bit_length() + 1), -1, np.int32)
        out = np.empty(len(self), np.int64)
        grouping.first_equal_rows(self.starts, self.members, table, out)
        return out

    def to_scipy(self, rows: np.ndarray) -> Any:
        """The given rows as a SciPy CSR array of ones."""
        from scipy.sparse import csr_array

        taken = self.take(rows)
        members, starts = taken.members.astype(np.int32), taken.starts.astype(np.int32)
        return csr_array((np.ones(len(members)), members, starts), shape=(len(rows), self.width))

    def counts(self, values: np.ndarray) -> np.ndarray:
        """`sums` for whole numbers."""
        return np.diff(starts_of(values[self.members])[self.starts]).astype(np.int64)

    def sums(self, values: np.ndarray) -> np.ndarray:
        """For each row, the sum of `values` over its members."""
        return np.bincount(self.owners, values[self.members], len(self)).astype(float)

    def paths(self, rows: np.ndarray, weights: np.ndarray, onward: "Rows") -> np.ndarray:
        """The given rows of `self · diag(weights) · onward`, dense."""
        out = np.zeros((len(rows), onward.width))
        both = weights, self.link_weights
        dense.two_steps(
            rows, self.starts, self.members, both, onward.starts, onward.members, False, out
        )
        return out

    def gather(self, amounts: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """`amounts · diag(source) · selfᵀ · diag(target)`."""
        out = np.empty((len(amounts), len(self)))
        dense.gather(amounts, (source, target), self.starts, self.members, _tile(self.width), out)
        return out

    def times_table(
        self, rows: np.ndarray, source: np.ndarray, table: np.ndarray, target: np.ndarray
    ) -> np.ndarray:
        """The given rows of `self · diag(source) · table · diag(target)`."""
        out = np.empty((len(rows), table.shape[1]))
        scratch = np.zeros(len(table), bool), *_tile(len(table))
        scales = source, target, self.link_weights
        dense.sum_table_rows(rows, self.starts, self.members, scales, table, scratch, out)
        return out


def _tile(rows: int) -> tuple[np.ndarray, np.ndarray]:
    """And a row for the total."""
    tile = aligned((rows + 1) * dense.TILE).reshape(-1, dense.TILE)
    return tile[1:], tile[0]
