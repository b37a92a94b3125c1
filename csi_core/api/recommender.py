"""Lists and sheets: one method trained on all likes, and the items that go together."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from csi_core.api.comparison import Comparison
from csi_core.api.inputs import Data, known_settings, method_specs, warn
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.methods.base import Method
from csi_core.results import tables
from csi_core.saving import exports
from csi_core.saving.atomic_files import write_atomically
from csi_core.sheets import items, long_forms, people
from csi_core.sheets.book import Book
from csi_core.sheets.recipe import Recipe, usual_method
from csi_core.sheets.recommending import Lister
from csi_core.workflow.requests import Workflow
from csi_core.workflow.sheets import SheetRequest

if TYPE_CHECKING:
    import pandas as pd

Path: TypeAlias = str | os.PathLike[str]
Items: TypeAlias = str | int | Iterable[str | int]
Categories: TypeAlias = str | Mapping[str, str | Iterable[str]]


class Recommender:
    """One method trained on all links. `selection` is `compare`'s threshold and filters. A
    `Comparison` in place of a method brings its advice, its question and its selection.

    A person is offered nothing that they have rated; with `include_rated`, only their likes
    are left out, and with `repeats` nothing is, and `again` stands in for the default method. The
    items in `exclude` and `exclude_file` leave all lists, and `only`, such as
    `{"category": ["Toys"]}`, keeps lists to a category.

    The sheets take `export`, the path of a .csv or .xlsx file to write as well.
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
        only: Categories | None = None,
        **selection: Any,
    ) -> None:
        given = known_settings(Selection, selection) | {
            "fill": Settings(fill=fill).fill,
            "include_rated": include_rated,
            "repeats": repeats or None,
            "exclude": exclude,
            "exclude_file": exclude_file,
            "only": only,
        }
        work = Workflow(data, warn, workers=workers)
        if isinstance(method, Comparison):
            self._order = SheetRequest(work, method, given)
        else:
            specs, own = method_specs(method)
            if len(specs) != 1:
                raise CsiError("A Recommender takes one method.")
            given["method"] = usual_method(repeats) if method == Recipe.method else specs[0]
            self._order = SheetRequest(replace(work, own_methods=own), None, given)
        self._recipe, self._brief = self._order.recipe(), self._order.source
        lister, _ = self._recipe.fitted(self._brief.experiment)
        self._lister = lister.offering(self._brief.stock.offered)
        warn(self._brief.stock.doubts)

    def for_user(self, user: str | int, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.top(self._lister.known(user), length))

    def for_likes(self, liked: Iterable[str | int], length: int = 10) -> pd.DataFrame:
        """For somebody new, who likes the items with these IDs or titles."""
        return tables.frame(self._lister.top(self._lister.newcomer(liked), length))

    def for_all_users(self, length: int = 10) -> pd.DataFrame:
        return tables.frame(self._lister.everyone(length))

    def wide(self, length: int | None = None, *, export: Path | None = None) -> pd.DataFrame:
        """One row a person, for a mail merge. The length is the one that was judged, or 10."""
        book = people.for_each_person(self._lister, self._brief, self._of_length(length))
        return _delivered(book, export)

    def for_newcomers(
        self, length: int | None = None, *, export: Path | None = None
    ) -> pd.DataFrame:
        """One row in the columns of `wide`, for everybody of whom nothing is known."""
        return _delivered(people.for_newcomers(self._brief, self._of_length(length)), export)

    def audience(
        self, item: str | int, length: int = people.AUDIENCE_SIZE, *, export: Path | None = None
    ) -> pd.DataFrame:
        """The `length` people in whose own ranking the item stands highest."""
        return _delivered(people.audience(self._personal, self._brief, item, length), export)

    def similar(self, item: str | int | None = None, length: int = 10) -> pd.DataFrame:
        """People who liked this also liked: for the item with this ID or title, or for all."""
        return tables.frame(long_forms.similar(self._personal, self._brief, length, item).table)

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

    @cached_property
    def _personal(self) -> Lister:
        recipe = self._order.recipe(personal=True)
        return self._lister if recipe == self._recipe else recipe.fitted(self._brief.experiment)[0]

    def _of_length(self, length: int | None) -> Recipe:
        return self._recipe if length is None else replace(self._recipe, length=length)


def together(
    data: Data = None,
    item: str | int | None = None,
    length: int = 10,
    *,
    by_visit: bool = False,
    sure: bool = False,
    exclude: Items = (),
    exclude_file: Path | None = None,
    only: Categories | None = None,
    export: Path | None = None,
    workers: int | None = None,
    **selection: Any,
) -> pd.DataFrame:
    """The items that go with `item`, or with each item, more often than chance would have it.

    `by_visit` counts visits instead of people, and `sure` leaves out what may be luck. The other
    arguments are those of `Recommender`.
    """
    given = {"exclude": exclude, "exclude_file": exclude_file, "only": only}
    given |= known_settings(Selection, selection)
    source = SheetRequest(Workflow(data, warn, workers=workers), None, given).source
    book = items.goes_with(source, length, item, by_visit=by_visit, only_sure=sure)
    return _delivered(book, export)


def _delivered(book: Book, export: Path | None) -> pd.DataFrame:
    warn(book.doubts)
    if export is not None:
        write_atomically(export, book.to_bytes(exports.ending_of(export, exports.ENDINGS)))
    return tables.frame(book.table)
