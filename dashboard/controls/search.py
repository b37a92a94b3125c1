"""Finding users and items by name on the server, so the browser never gets a huge list."""

import numpy as np
import pandas as pd

MOST_IN_BROWSER = 10_000
_MOST_MATCHES = 200


class Directory:
    """IDs with the names shown for them, in rising order of `rank`."""

    def __init__(self, ids: np.ndarray, names: list[str], rank: np.ndarray) -> None:
        order = np.argsort(rank, kind="stable")
        self._ids = ids[order]
        self._names = pd.Series(names, dtype="string[pyarrow]").iloc[order].str.lower()
        self.needs_search = len(ids) > MOST_IN_BROWSER

    def options(self, query: str) -> list[str]:
        """All of a small directory; of a large one the first matches, an exact one first."""
        if not self.needs_search:
            return self._ids.tolist()
        query = query.strip().lower()
        exact = (self._names == query).to_numpy(bool)
        matching = self._names.str.contains(query, regex=False).to_numpy(bool)
        return list(dict.fromkeys([*self._ids[exact], *self._ids[matching][:_MOST_MATCHES]]))
