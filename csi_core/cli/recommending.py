"""`csi recommend` and `csi similar`."""

from argparse import Namespace

from csi_core.cli.inputs import given, workflow
from csi_core.cli.outputs import export_table, print_table
from csi_core.compute.progress import reporting
from csi_core.errors import CsiError
from csi_core.likes.selection import Selection
from csi_core.likes.splits import whole_network
from csi_core.results import tables
from csi_core.studies.recommending import Lister, all_lists, all_similar


def recommend(flags: Namespace) -> None:
    everyone = flags.user is None and flags.like is None
    if everyone and flags.explain:
        raise CsiError("--explain needs --user or --like.")
    method = _one_method(flags, "recommend")
    with workflow(flags) as work, reporting(True) as progress:
        experiment = work.experiment(Selection(**given(flags, Selection)))
        if everyone:
            table = all_lists(
                experiment,
                method,
                flags.length,
                progress,
                fill=flags.fill,
                include_rated=flags.include_rated,
            )
        else:
            split = whole_network(experiment.network, flags.fill)
            lister = Lister(
                experiment,
                split,
                method,
                few_users=True,
                include_rated=flags.include_rated,
                progress=progress,
            )
            table = _one_list(lister, flags)
    print_table(table, flags, "recommendations")
    export_table(table, flags, "recommendations")


def similar(flags: Namespace) -> None:
    method = _one_method(flags, "similar")
    with workflow(flags) as work, reporting(True) as progress:
        experiment = work.experiment(Selection(**given(flags, Selection)))
        if flags.item is None:
            table = all_similar(experiment, method, flags.length, progress)
        else:
            split = whole_network(experiment.network)
            lister = Lister(experiment, split, method, few_users=True, progress=progress)
            table = lister.similar(flags.length, flags.item)
    print_table(table, flags, "similar")
    export_table(table, flags, "similar")


def _one_method(flags: Namespace, command: str) -> str:
    method, *more = flags.method or ["csi"]
    if more:
        raise CsiError(f"`csi {command}` takes one --method at a time.")
    return str(method)


def _one_list(lister: Lister, flags: Namespace) -> tables.Table:
    person = lister.known(flags.user) if flags.like is None else lister.newcomer(flags.like)
    listed = lister.top(person, flags.length)
    if not flags.explain:
        return listed
    unexplained = [{"item": None, "title": None, "contribution": 0.0}]
    rows = [
        row
        | {"liked_item": why["item"], "liked_title": why["title"]}
        | {"contribution": why["contribution"]}
        for row, reasons in zip(
            tables.records(listed), lister.reasons(person, listed["item"]), strict=True
        )
        for why in tables.records(reasons) or unexplained
    ]
    table = tables.from_records(rows, listed)
    table["filled"] = table.pop("filled")  # after the released columns
    return table
