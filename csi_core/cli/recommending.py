"""`csi recommend`, `audience`, `similar` and `together`."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import print_tables, warn, write_files
from csi_core.compute.progress import Progress, reporting
from csi_core.errors import CsiError
from csi_core.saving import comparison_file, exports
from csi_core.sheets import items, long_forms, people
from csi_core.sheets.book import Book
from csi_core.workflow.sheets import SheetRequest


def recommend(flags: Namespace) -> None:
    one = flags.user is not None or flags.like is not None
    if flags.explain and not one:
        raise CsiError("--explain needs --user or --like.")
    if flags.wide and one:
        raise CsiError("--wide has a row for everybody. For one person's reasons, use --explain.")
    with _order(flags, "recommend") as (order, progress):
        recipe, source = order.recipe(), order.source
        if flags.newcomers:
            book = people.for_newcomers(source, recipe)
        else:
            lister, rest = recipe.fitted(source.experiment, progress, few_users=one)
            if one:
                person = lister.newcomer(flags.like) if flags.like else lister.known(flags.user)
                book = long_forms.for_one(lister, source, person, recipe.length, flags.explain)
            elif flags.wide:
                book = people.for_each_person(lister, source, recipe, rest)
            else:
                book = long_forms.for_everyone(lister, source, recipe.length, rest)
    _deliver(book, flags)


def audience(flags: Namespace) -> None:
    with _order(flags, "audience") as (order, progress):
        lister, rest = order.recipe(personal=True).fitted(order.source.experiment, progress)
        book = people.audience(lister, order.source, flags.item, flags.people, rest)
    _deliver(book, flags)


def similar(flags: Namespace) -> None:
    with _order(flags, "similar") as (order, progress):
        recipe, source = order.recipe(personal=True), order.source
        lister, rest = recipe.fitted(source.experiment, progress, few_users=flags.item is not None)
        book = long_forms.similar(lister, source, recipe.length, flags.item, rest)
    _deliver(book, flags)


def together(flags: Namespace) -> None:
    with _order(flags, "together") as (order, progress):
        how = {"by_visit": flags.by_visit, "only_sure": flags.sure, "progress": progress}
        book = items.goes_with(order.source, order.recipe().length, flags.item, **how)
    _deliver(book, flags)


@contextmanager
def _order(flags: Namespace, command: str) -> Iterator[tuple[SheetRequest, Progress]]:
    method, *more = getattr(flags, "method", None) or [None]
    if more:
        raise CsiError(f"`csi {command}` takes one --method at a time.")
    comparison = comparison_file.load(flags.saved) if flags.saved else None
    with workflow(flags) as work, reporting(True) as progress:
        yield SheetRequest(work, comparison, vars(flags) | {"method": method}), progress


def _deliver(book: Book, flags: Namespace) -> None:
    warn(book.doubts)
    print_tables(book.sheets, flags)
    write_files(
        {path: partial(book.to_bytes, exports.ending_of(path)) for path in flags.export}, flags
    )
