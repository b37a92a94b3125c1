"""Whether the advice held on what people picked next, and how much of that was picked before."""

from csi_core.results.naming import plain_name
from csi_core.results.sentences.speaker import Speaker
from csi_core.words import counted, percents

_MANY_REPEATS = 0.1
_QUESTION = '"What are the lists for?"'


def reservation(say: Speaker) -> str:
    """For the end of the headline."""
    outcome = say.comparison.ahead.outcome if say.comparison.ahead else None
    picks = f"what {say.terms.people} picked next"
    return {
        "failed": f". But this did not hold on {picks}",
        "unconfirmed": f". But this is not confirmed on {picks}",
    }.get(outcome or "", "")


def check(say: Speaker) -> list[str]:
    ahead, advised = say.comparison.ahead, say.case.advised
    if ahead is None or advised is None:
        return []
    if ahead.rival is None:
        return [say.terms("Too few people came back to check this by looking ahead.")]
    ours, theirs = percents(ahead.found, ahead.rival_found)
    figures = f"{ours} against {theirs} for {plain_name(ahead.rival)}"
    if ahead.outcome == "held":
        within = ", which is within chance" if ahead.found < ahead.rival_found else ""
        return [f"Looking ahead, it held: {figures}{within}."]
    if ahead.outcome == "unconfirmed":
        people = counted(ahead.people, say.terms.person, say.terms.people)
        told = f"Looking ahead, it did not hold beyond chance: {figures}, among {people}."
    else:
        told = f"Looking ahead, it did not hold: {figures}."
    return [told, f"To choose for the future, set {_QUESTION} (--split {ahead.split})."]


def repeats(say: Speaker) -> list[str]:
    comparison = say.comparison
    share = (comparison.ahead or comparison.split).repeat_share
    if not share:
        return []
    told = f"{percents(share)[0]} of the next picks are repeats"
    if comparison.settings.repeats:
        return [f"{told}."]
    if share <= _MANY_REPEATS:
        return [f"{told}, which these lists leave out."]
    return [f"{told}, which these lists leave out: try “Buying again” (--repeats)."]
