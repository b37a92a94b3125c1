"""Making lists and sheets, for the command line, Python and the pages alike."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from csi_core.compute.progress import Estimate, Progress, stage
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import flag_of, given_for
from csi_core.likes.selection import Selection
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.reading.demo import DEMO_NAME
from csi_core.reading.item_list import read_item_list
from csi_core.reading.rules import rule_texts
from csi_core.results.findings import Findings
from csi_core.saving.repeat import command_for, command_on, plugins_for
from csi_core.sheets.goes_with import has_baskets
from csi_core.sheets.kinds import FLAGS, KINDS, SheetKind
from csi_core.sheets.name_index import ListFile
from csi_core.sheets.names import plain_words
from csi_core.sheets.offers import Offers
from csi_core.sheets.options import SheetOptions, usual_method
from csi_core.sheets.recommending import Lister, Person
from csi_core.sheets.restrictions import ID_COLUMN, Catalogue, Omissions, Restrictions
from csi_core.sheets.sheet_set import SheetSet
from csi_core.sheets.source import SheetSource
from csi_core.workflow.reading import of_reading
from csi_core.workflow.requests import Workflow
from csi_core.workflow.task import Task

# What the pages take from here, besides the functions below.
__all__ = [
    "ID_COLUMN",
    "KINDS",
    "Catalogue",
    "ListFile",
    "Lister",
    "Offers",
    "Omissions",
    "Person",
    "Restrictions",
    "SheetKind",
    "SheetOptions",
    "SheetSet",
    "SheetSource",
    "has_baskets",
    "plain_words",
]

_ADVICE_FILE = "advice.json"


def fitting(
    experiment: Experiment, specs: Sequence[str], plan: SplitPlan | None, fill: str, repeats: bool
) -> Task[list[Lister]]:
    """Methods for looking at a few people. Without a plan, they learn from all the likes."""

    def estimate() -> Estimate:
        """All are kept at once, and they build no table that methods share."""
        shape, (choices, _) = experiment.shape, experiment.runnable(specs, 1, repeats)
        costs = [choice.cost(shape) for choice in choices]
        tables = [cost for cost in costs if cost.memory and not cost.shared_seconds]
        return Estimate(
            sum(cost.metered_seconds or cost.seconds for cost in tables) / experiment.workers,
            sum(cost.memory for cost in tables) + len(costs) * shape.ranking(0).memory,
        )

    def run(progress: Progress) -> list[Lister]:
        network, fitted = experiment.network, []
        split = make_split(network, plan) if plan else whole_network(network, fill, repeats)
        for index, spec in enumerate(specs):
            part = stage(progress, index, len(specs))
            fitted.append(Lister(experiment, split, spec, few_users=True, progress=part))
            split = fitted[-1].split  # it now knows what each person has rated
        return fitted

    return Task("Making the lists", estimate, run)


def making(kind: SheetKind, source: SheetSource, options: SheetOptions) -> Task[SheetSet]:
    estimate = partial(kind.estimate, source.experiment, options)
    return Task("Making the sheet", estimate, partial(kind.make, source, options))


def reading_list(name: str, content: bytes) -> Task[ListFile]:
    """An upload that lists items or people."""
    estimate = partial(of_reading, [content])
    return Task(
        f"Reading {name}", estimate, lambda _: ListFile(name, read_item_list(content, name))
    )


def repeating(kind: SheetKind, source: SheetSource, options: SheetOptions) -> str:
    """The commands that make the same sheet, under the headings for programs."""
    comparison, experiment = source.comparison, source.experiment
    plain = SheetOptions(usual_method(options.repeats))
    start = SheetOptions.advised(comparison) if comparison else plain
    chosen = [name for name in kind.options if getattr(options, name) != getattr(start, name)]
    asked, usual = source.restrictions.asked, vars(Selection())
    flags = {
        **({kind.switch: True} if kind.switch else {}),
        **{
            name: value
            for name, value in vars(experiment.selection).items()
            if value != usual[name]
        },
        "advice": _ADVICE_FILE if comparison else None,
        **{FLAGS.get(name, name): getattr(options, name) for name in chosen},
        **{
            name: [getattr(each, "name", each) for each in own] for name, own in vars(asked).items()
        },
        "plugin": plugins_for([options.method]) if "method" in kind.options else None,
        "export": f"{kind.key}.xlsx",
    }
    command = command_on(experiment.data_summary(Settings()), kind.command, **flags)
    return f"{command_for(comparison)} --save {_ADVICE_FILE}\n{command}" if comparison else command


def prepared(
    work: Workflow, comparison: Findings | None, given: Mapping[str, Any]
) -> tuple[SheetSource, SheetOptions]:
    """For the callers that wait. `given` holds fields of `SheetOptions`, `Selection` and
    `Omissions`. Where they are missing or None, the comparison decides, if there is one."""
    named, selection = given_for(SheetOptions, given), Selection()
    options = SheetOptions(usual_method(named.get("repeats", False)))
    if comparison:
        if named.get("repeats") and not comparison.settings.repeats:
            raise CsiError(
                "That advice is about new items. For buying again, compare with --repeats first."
            )
        if work.data is None and comparison.data.name != DEMO_NAME:
            raise CsiError(f"The advice needs its data: give {comparison.data.name}.")
        work = replace(work, saved=comparison)
        options, selection = SheetOptions.advised(comparison), comparison.settings.selection
    options, asked = replace(options, **named), _omissions(given)  # slips show before the reading
    experiment = work.experiment(replace(selection, **given_for(Selection, given)))
    restrictions = Catalogue(experiment.ratings, experiment.network).restrictions(asked)
    return SheetSource(experiment, restrictions, comparison), options


def _omissions(given: Mapping[str, Any]) -> Omissions:
    def files(name: str) -> tuple[ListFile, ...]:
        paths = _several(given.get(name))
        return tuple(ListFile(os.path.basename(p), read_item_list(p, str(p))) for p in paths)

    def rules(name: str, example: str) -> tuple[str, ...]:
        try:
            return rule_texts(given.get(name) or ())
        except ValueError as error:
            raise CsiError(
                f"{flag_of(name)} is written COLUMN=A,B, such as {example}, not {str(error)!r}."
            ) from None

    return Omissions(
        tuple(str(name).strip() for name in _several(given.get("exclude"))),
        files("exclude_file"),
        rules("only", "category=Toys"),
        rules("not_to", "newsletter=no or user=13,27"),
        files("not_to_file"),
    )


def _several(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
