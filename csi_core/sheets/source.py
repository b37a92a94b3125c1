"""The data, the advice and the fitted methods from which sheets are made."""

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
from csi_core.saving.comparison_file import changed_data_warning
from csi_core.saving.sheet_origin import LEFT_OUT, origin_lines
from csi_core.sheets.options import SheetOptions
from csi_core.sheets.recommending import Lister
from csi_core.sheets.restrictions import Restrictions
from csi_core.sheets.sheet_set import Lines, SheetSet
from csi_core.version import VERSION
from csi_core.words import Terms


@dataclass(frozen=True, eq=False)
class SheetSource:
    """What all sheets on one set of data start from. Headings are the same for all data, for the
    sake of programs, unless they are `for_people`."""

    experiment: Experiment
    restrictions: Restrictions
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
        self, options: SheetOptions, progress: Progress = silent, *, few_users: bool = False
    ) -> tuple[Lister, Progress]:
        """The method trained on all likes, and the progress function for what is to follow."""
        experiment = self.experiment
        key = options.method, options.repeats, options.fill, options.include_rated
        if known := self.fitted.get((key, False)) or self.fitted.get((key, few_users)):
            return known.offering(self.restrictions.offered), progress
        [choice], _ = experiment.runnable([options.method], 1, options.repeats)
        cost, shape = choice.cost(experiment.shape), experiment.shape
        seconds = cost.seconds + shape.ranking(min(options.length, shape.items)).seconds
        fitting = 1 if few_users else cost.metered_seconds / seconds
        expected = (cost.metered_seconds if few_users else seconds) / experiment.workers
        lister = self.fitted[key, few_users] = Lister(
            experiment,
            whole_network(experiment.network, options.fill, options.repeats),
            options.method,
            few_users=few_users,
            include_rated=options.include_rated,
            progress=lambda done, _: progress(done * fitting, expected),
        )
        return (
            lister.offering(self.restrictions.offered),
            lambda done, _: progress(fitting + done * (1 - fitting), expected),
        )

    def personal(self, options: SheetOptions) -> SheetOptions:
        """With the advice's best personal method in place of a plain one."""
        [choice] = parse_methods([options.method], self.experiment.own_methods)
        is_fine = choice.method.personal or not options.stand_in
        return options if is_fine else replace(options, method=str(options.stand_in))

    def explained(
        self,
        sheets: Mapping[str, Table],
        purpose: Lines,
        columns: Mapping[str, str],
        lister: Lister | None = None,
        doubts: tuple[str, ...] = (),
    ) -> SheetSet:
        """`lister` is the method behind the sheets, if there is one."""
        experiment, terms, choice = self.experiment, self.terms, lister.choice if lister else None
        repeats = bool(lister and lister.split.visits)
        if lister:
            doubts += tuple(idle_warnings([lister.choice], experiment.network, repeats))
        doubts = (*doubts, *self._doubts(choice), *self.restrictions.doubts)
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
            *((LEFT_OUT, note) for note in self.restrictions.notes),
            *self._advice(choice),
            *(("Caution", doubt) for doubt in dict.fromkeys([*doubts, *earlier])),
            *((f"Column {heading}", meaning) for heading, meaning in columns.items()),
            ("Data", source),
            *(origin_lines(experiment.ratings, repeats) if lister else ()),
        ]
        return SheetSet(sheets, about, doubts)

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
