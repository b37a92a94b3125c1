"""Whether the advice held on what people picked next, and how much of that was picked before."""

from csi_core.results.sentences.figures import Lists, in_people, shares
from csi_core.results.sentences.speaker import Speaker, quoted
from csi_core.words import counted, percents

_MANY_REPEATS = 0.1


def overruled(say: Speaker) -> tuple[str, list[str]]:
    """The headline and both findings, when the favoured method failed on the newest likes."""
    case, ahead, terms = say.case, say.comparison.ahead, say.terms
    assert ahead is not None
    assert case.favoured is not None
    rival = quoted(case.replacement or "")
    found = shares(say, case.favoured, case.personal if case.favoured is case.plain else case.plain)
    ours, theirs = percents(ahead.found, ahead.rival_found)
    if rival == say.short(case.favoured):
        rival += " with another half-life"
    sentences = [
        found,
        f"But those {terms.likes} were hidden at random.",
        f"When we hid the newest {terms.likes} instead, the result did not hold: "
        f"{say.short(case.favoured)} found {ours} of them, and {rival} found {theirs}.",
    ]
    if ahead.hit_rate is not None and ahead.rival_hit_rate is not None:
        lists = [
            Lists(rival, False, ahead.rival_hit_rate),
            Lists(say.short(case.favoured), case.favoured is case.personal, ahead.hit_rate),
        ]
        sentences += in_people(say, ahead.people, ahead.period, lists)
    headline = f"For what {terms.people} pick next, use the method {rival}"
    return headline, sentences


def check(say: Speaker) -> list[str]:
    ahead, favoured, terms = say.comparison.ahead, say.case.favoured, say.terms
    if ahead is None or favoured is None:
        return []
    if ahead.rival is None:
        return [terms("Too few people came back to check this on what they picked next.")]
    choose = f"choose “What they pick next” (--split {ahead.split})"
    hint = f"To test all methods on the newest {terms.likes}, {choose}."
    if ahead.outcome == "failed":
        return [hint]
    ours, theirs = percents(ahead.found, ahead.rival_found)
    also = f"We also hid the newest {terms.likes} instead, and {say.short(favoured)}"
    figures = f"{ours} against {theirs} for {quoted(ahead.rival)}"
    if ahead.outcome == "unconfirmed":
        few = f"Among {counted(ahead.people, terms.person, terms.people)}, that could be luck."
        return [f"{also} found {figures}.", few, hint]
    if ahead.found > ahead.rival_found:
        return [f"{also} was still ahead: {figures}."]
    return [f"{also} found {figures}, and the difference could be luck."]


def repeats(say: Speaker) -> list[str]:
    comparison, terms = say.comparison, say.terms
    share = (comparison.ahead or comparison.split).repeat_share
    if not share or (share <= _MANY_REPEATS and not comparison.settings.repeats):
        return []
    told = f"{percents(share)[0]} of the next picks are {terms.items} that the {terms.person} had"
    if comparison.settings.repeats:
        return [f"{told} before."]
    return [f"{told} before. To offer those too, choose “Buying again” (--repeats)."]
