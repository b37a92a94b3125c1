"""How lists made elsewhere stand against the advice, of which they are never a part."""

from dataclasses import replace

from csi_core.results.advice import Case
from csi_core.results.findings import Findings, Outside, Result
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import PER_PERSON, Standings, holds
from csi_core.words import counted, joined


def methods_alone(comparison: Findings) -> Findings:
    return replace(comparison, results=tuple(r for r in comparison.results if not r.outside))


def trusted(comparison: Findings) -> Findings:
    """Without the lists that are doubted, which cannot win."""
    results = tuple(r for r in comparison.results if not r.doubted)
    return replace(comparison, results=results)


def for_the_headline(comparison: Findings, say: Speaker) -> str:
    """Empty, or a clause to follow the advice. `say` speaks of the methods alone."""
    standings, given = Case(comparison).standings, trusted(comparison).results
    ahead = [f"“{r.label}”" for r in given if r.outside and standings.beats(r, _rival(say))]
    return f". But the lists {joined(ahead)} find more" if ahead else ""


def against_the_advice(comparison: Findings, say: Speaker | None = None) -> list[str]:
    say = say or Speaker(methods_alone(comparison))
    standings, rival, sentences = Case(comparison).standings, _rival(say), []
    role = "The advised method" if say.case.advised else "The best method"
    whose = f", among {say.terms.people} with history" if standings.leaves_some_out else ""
    for result in standings.ranked:
        if not (outside := result.outside):
            continue
        theirs, ours = (say.percent(standings.found(each)) for each in (result, rival))
        sentences += [
            f"Your lists, “{result.label}”, find {theirs} of the hidden {say.terms.likes}{whose}.",
            f"{role}, {say.short(rival)}, finds {ours}.",
        ]
        if result.doubted:
            sentences.append(f"That proves nothing, since {result.doubted}.")
            continue
        is_behind = standings.found(result) < standings.found(rival)
        if is_behind and outside.restricted:
            sentences.append(
                "Your lists were made with exclusions or opt-outs, and that method had none, so "
                "the gap does not show that your method is worse."
            )
            continue
        sentences.append(_outcome(standings, result, rival))
        if is_behind and (gaps := _handicaps(outside)):
            sentences.append(f"It counts against them that {joined(gaps)}.")
    return sentences


def _rival(say: Speaker) -> Result:
    return say.case.advised or say.case.standings.leader


def _outcome(standings: Standings, lists: Result, rival: Result) -> str:
    if standings.beats(lists, rival):
        return "Your lists are ahead of it, beyond chance."
    if standings.beats(rival, lists):
        return "Your lists are behind it, beyond chance."
    for first, second, side in ((lists, rival, "ahead"), (rival, lists, "behind")):
        if holds(standings.test(first, second, PER_PERSON)):
            return f"Your lists are clearly {side} for the average person, but not in total."
    return "This data cannot tell the two apart."


def _handicaps(outside: Outside) -> list[str]:
    gaps = [
        f"{counted(count, 'list')} {'is' if count == 1 else 'are'} {what}"
        for count, what in ((outside.missing, "missing"), (outside.short, "short"))
        if count
    ]
    return [*gaps, "they offer what people already have"] if outside.owned else gaps
