"""Lists made elsewhere, measured as they are and added to a comparison of methods."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from csi_core.comparing.advising import checked
from csi_core.compute.progress import Estimate, Progress, silent
from csi_core.compute.workers import Workers, supervise
from csi_core.engine.experiment import Experiment
from csi_core.engine.summary import summarise
from csi_core.errors import CsiError
from csi_core.evaluation.fitting import training_on
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.outcomes import Outcome
from csi_core.evaluation.ranking import rank
from csi_core.evaluation.settings import Settings
from csi_core.external_lists import leaks
from csi_core.external_lists.cells import ListsFile
from csi_core.external_lists.entries import GivenLists, lists_in
from csi_core.external_lists.measuring import Counts, counts_of, id_doubts, offered, outcome_of
from csi_core.external_lists.own_sheets import misdated, origin_of
from csi_core.likes.splits import Split, SplitPlan, make_split
from csi_core.methods import METHODS, Choice
from csi_core.notices import Notice
from csi_core.results.findings import Findings, Outside, Result
from csi_core.words import joined

_SIMPLE = ("grm", "nbi", "rp3beta")
_YARDSTICKS = {False: _SIMPLE, True: (*_SIMPLE, "recent", "timely", "again")}  # by looking ahead
_NEED_A_RANKING = [key for key, metric in METRICS.items() if not metric.uses_length]


class Judge:
    """Run the methods with its `settings`, which keep the seeds that all lists are for, and hand
    the findings to `join`. Lists that cannot be judged are refused before that run."""

    def __init__(
        self, experiment: Experiment, settings: Settings, files: Sequence[ListsFile]
    ) -> None:
        self._experiment, self._asked_seeds = experiment, settings.seeds
        self._files = {each: file for file in files for each in lists_in(file, experiment.network)}
        self._lists = list(self._files)
        names = [lists.name for lists in self._lists]
        for name in (name for name in names if names.count(name) > 1):
            raise CsiError(f"Two sets of lists are called {name}. Give each a name of its own.")
        self.settings = replace(settings, seeds=self._seeds(settings)) if files else settings

    def _seeds(self, settings: Settings) -> tuple[int, ...]:
        seeds = [plan.seed for plan in self._experiment.split_plans(settings)]
        if any(lists.personal and not lists.seeded for lists in self._lists):
            seeds = seeds[:1]
        for lists in (lists for lists in self._lists if lists.seeded):
            if not lists.by_seed.keys() & seeds:
                theirs, ours = (joined(list(map(str, s))[:10]) for s in (lists.by_seed, seeds))
                raise CsiError(
                    f"The lists “{lists.name}” are for the seeds {theirs}, and this comparison can "
                    f'use only {ours}. Set "Split seeds" (--seeds) to theirs.'
                )
            seeds = [seed for seed in seeds if seed in lists.by_seed]
        return tuple(seeds)

    def estimate(self) -> Estimate:
        """What judging takes is mostly the yardsticks' run on one seed."""
        if not self._lists:
            return Estimate(0, 0)
        settings, methods = self.settings, _YARDSTICKS[self.settings.splits_by_time]
        one_run = replace(settings, methods=methods, seeds=settings.seeds[:1], tune=None)
        work = self._experiment.plan(one_run)
        return Estimate(work.seconds, work.memory)

    def on_its_seeds(self, found: Findings, progress: Progress = silent) -> Findings:
        """For findings that were made before the lists came, perhaps on more seeds."""
        if found.run_seeds == self.settings.seeds:
            return found
        again = self._experiment.run(self.settings, progress)
        again = replace(again, search=found.search, refused=found.refused, doubts=found.doubts)
        return checked(self._experiment, again, progress)

    def join(self, found: Findings, progress: Progress = silent) -> Findings:
        if not self._lists:
            return found
        workers = Workers(self._experiment.workers)
        job = partial(self._joined, found, workers)
        return supervise(job, workers.meter, 1, lambda _: progress(1, 0))

    def _joined(self, found: Findings, workers: Workers) -> Findings:
        network, length = self._experiment.network, found.settings.length
        outcomes: dict[GivenLists, list[Outcome]] = {lists: [] for lists in self._lists}
        counts = {lists: Counts() for lists in self._lists}
        leak: dict[GivenLists, str | None] = dict.fromkeys(self._lists)
        plans = self._experiment.split_plans(found.settings)[: len(found.run_seeds)]
        for plan in plans:
            split = make_split(network, plan)
            yardstick = self._yardstick(split, plan, workers) if plan is plans[0] else None
            training = training_on(split, workers, self._experiment.shape)
            for lists in self._lists:
                shown = offered(lists, plan.seed, len(split.train), max(length, leaks.DEPTH))
                judged = shown.only(shown.places <= length)
                outcomes[lists].append(outcome_of(lists, judged, split, training, length))
                counts[lists].update(counts_of(lists, judged, split, length))
                if lists.personal and not leak[lists]:
                    leak[lists] = leaks.other_seed(network, plan, split, shown, self._asked_seeds)
                if yardstick and not leak[lists]:
                    leak[lists] = yardstick.evidence(shown, lists.personal)
        results, doubts = list(found.results), list(found.doubts)
        for lists, file in self._files.items():
            wrong_time = misdated(file, found.settings, network, counts[lists]["owned"])
            found_out: dict[str, Any] = {
                **counts[lists],
                "leak": wrong_time or leak[lists],
                "unclear": lists.unclear,
                "restricted": bool((origin := origin_of(file)) and origin.restricted),
            }
            about = Outside(lists.file, lists.read_as, lists.personal, lists.seeded, **found_out)
            result = self._result(found, lists, outcomes[lists])
            results.append(replace(result, outside=about))
            doubts += id_doubts(lists, result.name)
            doubts += [
                Notice(code, f"Do not trust the lists “{result.name}”. {evidence}")
                for code, evidence in (("lists-leak", about.leak), ("lists-order", about.unclear))
                if evidence
            ]
        return replace(found, results=tuple(results), doubts=tuple(doubts))

    def _yardstick(self, split: Split, plan: SplitPlan, workers: Workers) -> leaks.Yardstick:
        experiment, looks_ahead = self._experiment, plan.kind not in ("random", "file")
        choices, _ = experiment.runnable(_YARDSTICKS[looks_ahead], leaks.DEPTH, plan.repeats)
        training = training_on(split, workers, experiment.shape)
        lists = [rank(c.fit(training), split, leaks.DEPTH, workers).lists for c in choices]
        return leaks.Yardstick(split, lists, looks_ahead)

    def _result(self, found: Findings, lists: GivenLists, outcomes: list[Outcome]) -> Result:
        """Summed up like a method's outcomes, less all that needs a whole ranking."""
        network, stand_in = self._experiment.network, Choice(METHODS["grm"])
        [result] = summarise(network, found.data, found.settings, {stand_in: outcomes}, {}).results
        taken = {text.casefold() for r in found.results for text in (r.name, r.label)}
        marked = f"{lists.name} (lists)"
        name = marked if lists.name.casefold() in taken else lists.name
        longest = max(int(lists.of_seed(seed).places.max()) for seed in found.run_seeds)
        end, spread = min(longest, found.data.items), result.recall_spread

        unknown = dict.fromkeys(_NEED_A_RANKING, np.full(found.data.users, np.nan))
        return replace(
            result,
            name=name,
            label=name,
            method=marked if name in METHODS else name,
            values=_from_lists_alone(result.values),
            user_values={**result.user_values, **unknown},
            item_band_values=_from_lists_alone(result.item_band_values),
            history_values=_from_lists_alone(result.history_values or {}),
            recall_curve=result.recall_curve[:end],
            recall_spread=None if spread is None else spread[:end],
        )


def _from_lists_alone(
    values: Mapping[str, tuple[float | None, ...]],
) -> dict[str, tuple[float | None, ...]]:
    return {k: (None,) * len(own) if k in _NEED_A_RANKING else own for k, own in values.items()}
