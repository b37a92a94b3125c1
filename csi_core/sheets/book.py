"""Sheets together with the page that explains them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from csi_core.compute.progress import Progress, silent
from csi_core.engine.budget import idle_warnings
from csi_core.engine.experiment import Experiment
from csi_core.likes.diagnosis import reading_warnings
from csi_core.likes.splits import whole_network
from csi_core.likes.threshold import terms_of
from csi_core.methods import Choice, parse_methods
from csi_core.results import verdict
from csi_core.results.advice import Case
from csi_core.results.findings import Findings
from csi_core.results.naming import method_name
from csi_core.results.tables import Table
from csi_core.saving import exports
from csi_core.saving.comparison_file import changed_data_warning
from csi_core.saving.sheet_origin import origin_lines
from csi_core.saving.workbook import excel_bytes
from csi_core.sheets.offers import Offers
from csi_core.sheets.recipe import Recipe
from csi_core.sheets.recommending import Lister
from csi_core.sheets.stock import Stock
from csi_core.version import VERSION
from csi_core.words import Terms

Lines = list[tuple[str, str]]  # a topic, and what there is to say on it


@dataclass(frozen=True)
class Book:
    sheets: Mapping[str, Table]  # the main one first
    about: Lines
    doubts: tuple[str, ...] = ()  # those that have come up in making it
    about_first: bool = True  # not where programs rely on the first sheet being the data
    offers: Offers | None = None
    appendix: Mapping[str, Table] = field(default_factory=dict)  # for the workbook alone

    @property
    def name(self) -> str:
        return next(iter(self.sheets))

    @property
    def table(self) -> Table:
        return self.sheets[self.name]

    @property
    def purpose(self) -> str:
        return self.about[0][1]

    def to_bytes(self, ending: str, progress: Progress = silent) -> bytes:
        """Only a workbook holds more than the main sheet."""
        if ending != ".xlsx":
            return exports.table_bytes(self.table, ending, self.name)
        topics, texts = map(list, zip(*self.about, strict=True))
        about = {"about": {"topic": topics, "about": texts}}
        sheets = {**about, **self.sheets} if self.about_first else {**self.sheets, **about}
        return excel_bytes({**sheets, **self.appendix}, progress)


@dataclass(frozen=True, eq=False)
class SheetSource:
    """What all sheets on one set of data start from. Headings are the same for all data, for the
    sake of programs, unless they are `for_people`."""

    experiment: Experiment
    stock: Stock
    comparison: Findings | None = None
    for_people: bool = False
    fitted: dict[object, Any] = field(default_factory=dict)  # what need not be learnt twice

    @property
    def terms(self) -> Terms:
        return terms_of(self.experiment.ratings)

    @property
    def headings(self) -> Terms:
        return self.terms if self.for_people else Terms(person="user")

    @property
    def titled(self) -> bool:
        """Whether titles get a column; without any, it only repeats the IDs."""
        return not self.for_people or self.experiment.network.titled_items > 0

    def lister(
        self, recipe: Recipe, progress: Progress = silent, *, few_users: bool = False
    ) -> tuple[Lister, Progress]:
        """The method trained on all likes, and the progress function for what is to follow."""
        experiment = self.experiment
        key = recipe.method, recipe.repeats, recipe.fill, recipe.include_rated
        if known := self.fitted.get((key, False)) or self.fitted.get((key, few_users)):
            return known.offering(self.stock.offered), progress
        [choice], _ = experiment.runnable([recipe.method], 1, recipe.repeats)
        cost, shape = choice.method.cost(experiment.shape), experiment.shape
        seconds = cost.seconds + shape.ranking(min(recipe.length, shape.items)).seconds
        fitting = 1 if few_users else cost.metered_seconds / seconds
        expected = (cost.metered_seconds if few_users else seconds) / experiment.workers
        lister = self.fitted[key, few_users] = Lister(
            experiment,
            whole_network(experiment.network, recipe.fill, recipe.repeats),
            recipe.method,
            few_users=few_users,
            include_rated=recipe.include_rated,
            progress=lambda done, _: progress(done * fitting, expected),
        )
        return (
            lister.offering(self.stock.offered),
            lambda done, _: progress(fitting + done * (1 - fitting), expected),
        )

    def personal(self, recipe: Recipe) -> Recipe:
        """With the advice's best personal method in place of a plain one."""
        [choice] = parse_methods([recipe.method], self.experiment.own_methods)
        is_fine = choice.method.personal or not recipe.stand_in
        return recipe if is_fine else replace(recipe, method=str(recipe.stand_in))

    def book(
        self,
        sheets: Mapping[str, Table],
        purpose: Lines,
        columns: Mapping[str, str],
        lister: Lister | None = None,
        doubts: tuple[str, ...] = (),
    ) -> Book:
        """`lister` is the method behind the sheets, if there is one."""
        experiment, terms, choice = self.experiment, self.terms, lister.choice if lister else None
        repeats = bool(lister and lister.split.visits)
        if lister:
            doubts += tuple(idle_warnings([lister.choice], experiment.network, repeats))
        doubts = (*doubts, *self._doubts(choice), *self.stock.doubts)
        earlier = [*reading_warnings(experiment.ratings, experiment.test, experiment.selection)]
        earlier += self.comparison.doubts if self.comparison else ()
        users, items = experiment.network.shape
        source = (
            f"{experiment.ratings.report.name}: {users:,} {terms.people}, {items:,} {terms.items} "
            f"and {len(experiment.network):,} {terms.likes}. What counts: "
            f"{experiment.network.like_text}. Made with CSI Lab {VERSION}."
        )
        about = [
            *purpose,
            *(("Left out", note) for note in self.stock.notes),
            *self._advice(choice),
            *(("Caution", doubt) for doubt in dict.fromkeys([*doubts, *earlier])),
            *((f"Column {heading}", meaning) for heading, meaning in columns.items()),
            ("Data", source),
            *(origin_lines(experiment.ratings, repeats) if lister else ()),
        ]
        return Book(sheets, about, doubts)

    def _advice(self, choice: Choice | None) -> Lines:
        lines = []
        if choice:
            said = f"{method_name(choice.method.key)}. {choice.method.description}".strip()
            lines.append(("Method", f"{said} On the command line it is {choice.spec}."))
        if self.comparison:
            headline, *more = verdict.advice_lines(self.comparison)
            lines += [("Advice", headline), *(("Why", line) for line in more)]
        elif choice:
            untested = "None: no comparison has shown that this method suits the data."
            lines.append(("Advice", untested))
        return lines

    def _doubts(self, choice: Choice | None) -> list[str]:
        comparison, experiment, doubts = self.comparison, self.experiment, []
        if experiment.selection.sample_users is not None:
            doubts.append(f"This rests on a sample of the {self.terms.people}, not on all of them.")
        if comparison is None:
            return doubts
        if changed_data_warning(comparison, experiment.data_summary(comparison.settings)):
            doubts.append(f"The advice was found on other data ({comparison.data.name}).")
        advised = Case(comparison).to_run
        if choice and advised is None:
            doubts.append("The comparison gives no advice, since it did not try Most popular.")
        elif choice and advised and advised.method != choice.spec:
            doubts.append(
                f"This is not the advised method, which is {method_name(advised.method)}."
            )
        return doubts
