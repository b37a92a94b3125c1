"""A comparison to act on: advice from a random split is checked on what people picked next."""

from dataclasses import replace

from csi_core.compute.progress import Estimate, Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.results.advice import Case, spec_of
from csi_core.results.findings import AheadCheck, Findings

_PLAIN = "grm", "recent"
_TOO_FEW_PEOPLE = 5  # so few cannot differ beyond chance


def compared(experiment: Experiment, settings: Settings, progress: Progress = silent) -> Findings:
    comparing = experiment.plan(settings).seconds
    seconds = comparing + seconds_to_check(experiment, settings)
    share = comparing / seconds if seconds else 1
    found = experiment.run(settings, lambda done, _: progress(share * done, seconds))
    return checked(experiment, found, lambda done, _: progress(share + (1 - share) * done, seconds))


def needs(experiment: Experiment, settings: Settings) -> Estimate:
    work = experiment.plan(settings)
    return Estimate(work.seconds + seconds_to_check(experiment, settings), work.memory)


def seconds_to_check(experiment: Experiment, settings: Settings) -> float:
    """Which method will be advised is not known beforehand, so an average one stands for it."""
    if not _applies(experiment, settings):
        return 0
    work = experiment.plan(replace(settings, seeds=settings.seeds[:1]))
    return 2 * work.seconds / len(work.trials)


def checked(experiment: Experiment, found: Findings, progress: Progress = silent) -> Findings:
    favoured = Case(found).favoured
    if favoured is None or not _applies(experiment, found.settings):
        return found
    tuned = found.search.for_newcomers if found.search else None
    methods = tuple(dict.fromkeys([favoured.name, *_PLAIN, *filter(None, [tuned])]))
    settings = replace(found.settings, split="ahead", methods=methods, fill="popular")
    try:
        later = experiment.run(settings, progress)
    except CsiError:  # the times allow no cut
        return replace(found, ahead=AheadCheck("untested"))
    return replace(found, ahead=_judged(later))


def _applies(experiment: Experiment, settings: Settings) -> bool:
    return settings.split == "random" and experiment.network.has_dates


def _judged(later: Findings) -> AheadCheck:
    case = Case(later)
    standings, (ours, *others) = case.standings, later.results
    told = AheadCheck("untested", later.settings.split, standings.people, later.split.repeat_share)
    if standings.people <= _TOO_FEW_PEOPLE:
        return told
    if case.personal:
        rival = case.plain
        assert rival is not None
        is_ahead = standings.found(ours) > standings.found(rival)
        outcome = "held" if case.pays else "unconfirmed" if is_ahead else "failed"
    else:
        rival = max(others, key=standings.found)
        outcome = "failed" if standings.beats(rival, ours) else "held"
    return replace(
        told,
        outcome=outcome,
        rival=spec_of(rival),
        found=standings.found(ours),
        rival_found=standings.found(rival),
        hit_rate=standings.found(ours, "hit_rate"),
        rival_hit_rate=standings.found(rival, "hit_rate"),
        period=later.split.period,
    )
