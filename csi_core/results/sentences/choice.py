"""What a search chose, and what would do as well."""

from csi_core.evaluation.metrics import ACCURACY, METRICS
from csi_core.methods import family_of
from csi_core.methods.plugins import BUILT_IN
from csi_core.results.findings import Result
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import BOTH, DECIDING_METRIC, holds, merit
from csi_core.words import counted, joined

_MORE_VARIED = 1.25  # times the coverage


def choice(say: Speaker) -> list[str]:
    search, chosen = say.comparison.search, say.case.personal
    assert search is not None
    tried = f"{'was stopped after' if search.stopped else 'made'} "
    tried += counted(len(search.attempts), "trial")
    sentences = [f"The search {tried}, none of which saw the hidden {say.terms.likes}."]
    if chosen:
        sentences.append(f"Among the personal methods, it chose {say.name(chosen)}.")
    if search.goal != DECIDING_METRIC:
        goal = METRICS[search.goal]
        sentences.append(f"The goal was “{goal.plain}” ({goal.label}).")
    if chosen is None or chosen is not say.case.advised:
        return sentences
    equals = [r for r in say.case.contenders if r is not chosen and _as_good(say, r, chosen)]
    known = chosen.method in BUILT_IN  # nothing is claimed about a method of one's own
    simpler = [r for r in equals if known and family_of(r.method) < family_of(chosen.method)]
    varied = [r for r in equals if merit(r, "coverage") > _MORE_VARIED * merit(chosen, "coverage")]
    merits: dict[Result, list[str]] = {}
    if simpler:
        merits[min(simpler, key=lambda result: family_of(result.method))] = ["simpler"]
    if varied:
        merits.setdefault(max(varied, key=lambda r: merit(r, "coverage")), []).append("more varied")
    return sentences + [
        f"{say.name(result)} is {joined(words)}, and not clearly less accurate."
        for result, words in merits.items()
    ]


def _as_good(say: Speaker, other: Result, chosen: Result) -> bool:
    """Behind beyond chance neither on the verdict's two measures nor on the goal."""
    assert say.comparison.search is not None
    goal = METRICS[say.comparison.search.goal]
    if goal.key not in ACCURACY:  # there is no test for it
        return False
    on_goal = (chosen, other) if goal.higher_is_better else (other, chosen)
    tests = [say.case.standings.test(chosen, other, metric) for metric in BOTH]
    return not any(map(holds, [*tests, say.case.standings.test(*on_goal, goal.key)]))
