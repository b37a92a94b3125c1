"""Lists and sheets: one method trained on all likes, and the items that go together."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.api.comparison import Comparison
from csi_core.api.inputs import Data, known_settings, method_specs, warn
from csi_core.compute.progress import silent
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import given_for
from csi_core.likes.selection import Selection
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.saving.atomic_files import write_atomically
from csi_core.workflow.requests import Workflow
from csi_core.workflow.sheets import KINDS, SheetOptions, SheetSet, SheetSource, making, prepared

if TYPE_CHECKING:
    import pandas as pd

Path: TypeAlias = str | os.PathLike[str]
Items: TypeAlias = str | int | Iterable[str | int]
Rules: TypeAlias = str | list[str] | Mapping[str, str | int | Iterable[str | int]]


class Recommender:
    """One method trained on all likes. No list holds a title twice.

    Args:
        data: A path, several paths, a data frame, a sparse matrix or what `read_ratings` returns.
            None is the demo data.
        method: A name such as `"ease:l2=100"`, or a `Method` of your own. A `Comparison` brings
            its advice, its length, its question and its threshold and filters.
        workers: The number of threads. The default is one for each core.
        fill: `"popular"` or `"random"`, the order of the items that score 0.
        include_rated: Whether to offer items that the person rated below the threshold.
        repeats: Whether the question is buying again, so that a person's own items are offered
            too. It needs times, and the default method is then `again`.
        exclude: IDs or titles that are never recommended, or categories as `"COLUMN=A,B"`.
        exclude_file: The path of a list or table of such IDs or titles.
        only: The categories to keep lists to, such as `{"category": ["Toys"]}`.
        not_to: The people who get no row, such as `{"newsletter": "no"}` or `{"user": [13, 27]}`.
            Like excluded items, they are still learnt from.
        not_to_file: The path of a list or table of their IDs, names or e-mail addresses.
        **selection: The threshold and the filters, as in `compare`.

    >>> shop = Recommender("orders.csv", exclude="Soap", not_to={"customer_id": "c16"})
    >>> sheet = shop.wide(3)
    >>> "c16" in set(sheet.user), "Soap" in set(sheet.title_1)
    (False, False)
    """

    def __init__(
        self,
        data: Data = None,
        method: str | Method | Comparison = "csi",
        *,
        workers: int | None = None,
        fill: str = "popular",
        include_rated: bool = False,
        repeats: bool = False,
        exclude: Items = (),
        exclude_file: Path | None = None,
        only: Rules | None = None,
        not_to: Rules | None = None,
        not_to_file: Path | None = None,
        **selection: Any,
    ) -> None:
        given = known_settings(Selection, selection) | {
            "fill": Settings(fill=fill).fill,
            "include_rated": include_rated,
            "repeats": repeats or None,
            "exclude": exclude,
            "exclude_file": exclude_file,
            "only": only,
            "not_to": not_to,
            "not_to_file": not_to_file,
        }
        work, comparison = Workflow(data, warn, workers=workers), None
        if isinstance(method, Comparison):
            comparison = method
        else:
            specs, own = method_specs(method)
            if len(specs) != 1:
                raise CsiError("A Recommender takes one method.")
            given["method"] = None if method == SheetOptions.method else specs[0]
            work = replace(work, own_methods=own)
        self._source, self._options = prepared(work, comparison, given)
        self._lister, _ = self._source.lister(self._options)
        warn(self._source.restrictions.doubts)

    def for_user(self, user: str | int, length: int = 10) -> pd.DataFrame:
        """One person's list, with a row for each place.

        Args:
            user: Their ID.
            length: The most items to list.

        >>> Recommender("orders.csv").for_user("c16", 3).columns.tolist()
        ['rank', 'item', 'title', 'score', 'popularity', 'filled']
        """
        return tables.frame(self._lister.top(self._lister.known(user), length))

    def for_likes(self, liked: Iterable[str | int], length: int = 10) -> pd.DataFrame:
        """The list for somebody who is not in the data.

        Args:
            liked: The IDs or titles of the items that they like.
            length: The most items to list.

        >>> Recommender("orders.csv").for_likes(["Tea", "Honey"], 3)["rank"].tolist()
        [1, 2, 3]
        """
        return tables.frame(self._lister.top(self._lister.newcomer(liked), length))

    def for_all_users(self, length: int = 10) -> pd.DataFrame:
        """Everybody's list, with a row for each person and place.

        Args:
            length: The most items in a list.

        >>> Recommender("orders.csv").for_all_users(2)["rank"].tolist()[:4]
        [1, 2, 1, 2]
        """
        return tables.frame(self._sheet_set("recommendations", length=length).table)

    def wide(self, length: int | None = None, *, export: Path | None = None) -> pd.DataFrame:
        """One row a person, with the reasons, for a mail merge.

        Args:
            length: The most items in a list. The default is the length that was judged, or 10.
            export: The path of a .csv or .xlsx file to write as well.

        >>> Recommender("orders.csv").wide(1, export="letters.xlsx").columns.tolist()
        ['user', 'item_1', 'title_1', 'reason_1']
        """
        return _delivered(self._sheet_set("lists", length=length), export)

    def for_newcomers(
        self, length: int | None = None, *, export: Path | None = None
    ) -> pd.DataFrame:
        """One row in the columns of `wide`, for everybody of whom nothing is known.

        Args:
            length, export: As in `wide`.

        >>> Recommender("orders.csv").for_newcomers(1).reason_1.tolist()
        ['Popular with other customers']
        """
        return _delivered(self._sheet_set("newcomers", length=length), export)

    def audience(
        self, item: str | int, length: int = SheetOptions.people, *, export: Path | None = None
    ) -> pd.DataFrame:
        """The people in whose own lists an item stands highest. For buying again they are its
        past buyers, and then those whom a method for new items would choose.

        Args:
            item: Its ID or title.
            length: The most people to list.
            export: As in `wide`.

        >>> Recommender("orders.csv").audience("Tea", 5).columns.tolist()
        ['user', 'item', 'title', 'rank', 'score', 'reason']
        """
        return _delivered(self._sheet_set("audience", offer=item, people=length), export)

    def similar(self, item: str | int | None = None, length: int = 10) -> pd.DataFrame:
        """People who liked this also liked: what somebody who likes only one item is offered.

        Args:
            item: Its ID or title. The default is each item in turn.
            length: The most rows for an item.

        >>> Recommender("orders.csv").similar("Tea", 2).title.tolist()
        ['Tea', 'Tea']
        """
        return tables.frame(self._sheet_set("similar", item=item, length=length).table)

    def explain(
        self,
        item: str | int,
        *,
        user: str | int | None = None,
        liked: Iterable[str | int] | None = None,
    ) -> pd.DataFrame:
        """The likes behind an item, with contributions that add up to its score. A score that
        is owed to no like, as with `grm`, gives one row: the item and its score.

        Args:
            item: Its ID or title.
            user: The ID of the person to whom it is offered.
            liked: In place of `user`, the IDs or titles that a newcomer likes.

        >>> Recommender("orders.csv").explain("Tomatoes", liked=["Honey"]).title.tolist()
        ['Honey']
        """
        if (user is None) == (liked is None):
            raise CsiError("Give either user or liked.")
        person = self._lister.known(user) if liked is None else self._lister.newcomer(liked)
        return tables.frame(self._lister.reasons(person, [item])[0])

    def _sheet_set(self, kind: str, **changes: Any) -> SheetSet:
        given = given_for(SheetOptions, changes)
        return _made(kind, self._source, replace(self._options, **given))


def together(
    data: Data = None,
    item: str | int | None = None,
    length: int = 10,
    *,
    by_visit: bool = False,
    sure: bool = False,
    exclude: Items = (),
    exclude_file: Path | None = None,
    only: Rules | None = None,
    export: Path | None = None,
    workers: int | None = None,
    **selection: Any,
) -> pd.DataFrame:
    """The items that go together more often than chance would have it.

    Args:
        data, exclude, exclude_file, only, workers: As in `Recommender`.
        item: The ID or title whose partners are wanted. The default is each item in turn.
        length: The most partners of an item.
        by_visit: Whether to count visits instead of people. Chance is then judged within each
            person's own visits. It needs times.
        sure: Whether to leave out the pairs that may be luck.
        export: The path of a .csv or .xlsx file to write as well.
        **selection: The threshold and the filters, as in `compare`.

    >>> pairs = together("orders.csv", "Tea")
    >>> set(pairs.title), bool((pairs.lift > 1).all())
    ({'Tea'}, True)
    """
    given = {"exclude": exclude, "exclude_file": exclude_file, "only": only}
    given |= known_settings(Selection, selection)
    source, _ = prepared(Workflow(data, warn, workers=workers), None, given)
    options = SheetOptions(item=item, length=length, by_visit=by_visit, sure=sure)
    return _delivered(_made("goes_with", source, options), export)


def _made(kind: str, source: SheetSource, options: SheetOptions) -> SheetSet:
    return making(KINDS[kind], source, options).run(silent)


def _delivered(sheet_set: SheetSet, export: Path | None) -> pd.DataFrame:
    warn(sheet_set.doubts)
    if export is not None:
        write_atomically(export, sheet_set.to_bytes(exports.ending_of(export, exports.ENDINGS)))
    return tables.frame(sheet_set.table)
