"""One method, trained on all likes, to ask for lists."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from csi_core.api.inputs import Data, known_settings, method_specs, warn
from csi_core.api.workflow import Workflow
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.likes.splits import whole_network
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.studies.recommending import Lister

if TYPE_CHECKING:
    import pandas as pd


class Recommender:
    """One method trained on all links. `selection` is `compare`'s threshold and filters.

    A person is offered nothing that they have rated; with `include_rated`, only their likes
    are left out.
    """

    def __init__(
        self,
        data: Data = None,
        method: str | Method = "csi",
        *,
        workers: int | None = None,
        fill: str = "popular",
        include_rated: bool = False,
        **selection: Any,
    ) -> None:
        specs, own = method_specs(method)
        if len(specs) != 1:
            raise CsiError("A Recommender takes one method.")
        chosen = Selection(**known_settings(Selection, selection))
        experiment = Workflow(data, warn, own_methods=own, workers=workers).experiment(chosen)
        split = whole_network(experiment.network, Settings(fill=fill).fill)
        self._lister = Lister(experiment, split, specs[0], include_rated=include_rated)

    def for_user(self, user: str | int, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.top(self._lister.known(user), length))

    def for_likes(self, liked: Iterable[str | int], length: int = 10) -> pd.DataFrame:
        """For somebody new, who likes the items with these IDs or titles."""
        return tables.frame(self._lister.top(self._lister.newcomer(liked), length))

    def for_all_users(self, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.everyone(length))

    def similar(self, item: str | int | None = None, length: int = 10) -> pd.DataFrame:
        """People who liked this also liked: for the item with this ID or title, or for all."""
        return tables.frame(self._lister.similar(length, item))

    def explain(
        self,
        item: str | int,
        *,
        user: str | int | None = None,
        liked: Iterable[str | int] | None = None,
    ) -> pd.DataFrame:
        """The likes behind `item`, with contributions that add up to its score.

        `grm` and `recent` ignore the likes, so they give one row: the item and its score.
        """
        if (user is None) == (liked is None):
            raise CsiError("Give either user or liked.")
        person = self._lister.known(user) if liked is None else self._lister.newcomer(liked)
        return tables.frame(self._lister.reasons(person, [item])[0])
