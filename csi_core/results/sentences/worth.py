"""Is personalising worth it?"""

from csi_core.results.findings import Result
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import BOTH, DECIDING_METRIC, found_among, holds
from csi_core.words import percents

_USE_POPULAR = 'For a fair answer, set "Fill up lists" (--fill) to popular.'


def worth_it(say: Speaker) -> tuple[str, list[str]]:
    """The headline, which is empty if there is no advice, and the evidence for it."""
    case = say.case
    personal, plain = case.personal, case.plain
    if personal is None or plain is None:
        lacking = "a personal method" if plain else "Most popular"
        only = plain or personal or say.standings.leader
        headline = f"Of the lists that are the same for all, use {say.name(plain)}" if plain else ""
        return headline, [*say.figures(only), f"Add {lacking} to see whether personalising pays."]
    if case.pays:
        much = all(case.standings.is_well_ahead(personal, r) for r in case.rivals(personal))
        answer = "Personalising pays" if much else "Personalising helps a little"
        headline = f"{answer}: use {say.name(personal)}"
        return headline, [*say.figures(personal, plain), *_qualifications(say, personal, plain)]
    use = f"use {say.name(plain)}"
    doubt = _why_unclear(say, personal, plain)
    sentences = [*say.figures(plain, personal), *(doubt or _not_from_taste(say, personal, plain))]
    blind = case.standings.blind_guess
    if blind > case.standings.found(plain) and not any("Blind" in each for each in sentences):
        sentences.append(f"Even blind guessing would find {say.percent(blind)}.")
    if doubt:
        return f"It is not clear that personalising pays: {use} for now", sentences
    return f"Personalising shows no gain: {use}", sentences


def _qualifications(say: Speaker, personal: Result, plain: Result) -> list[str]:
    sentences = []
    if say.case.standings.leaves_some_out:
        sentences.append(f"Newcomers get {say.name(plain)}.")
    if personal.mean("others_recall") is None:
        sentences.append(
            "This older file cannot show that the gain comes from taste: run it again."
        )
    return sentences


def _why_unclear(say: Speaker, personal: Result, plain: Result) -> list[str]:
    """Empty if personalising plainly shows no gain."""
    case, comparison = say.case, say.comparison
    standings, length, items = case.standings, comparison.settings.length, comparison.data.items
    if length > items / 4:
        held = f"Lists that hold {min(length / items, 1):.0%} of the {say.terms.items} look alike."
        return [f"{held} Shorter ones may show a gain."]
    if not standings.people:
        return [say.terms("None of the people tested has history, so no list was personal.")]
    if not standings.with_history and any(
        standings.is_handicapped(result, plain) for result in case.contenders
    ):
        why = "Personal methods give people without history a random list, which costs them."
        return [say.terms(why), _USE_POPULAR]
    if not case.may_pay:
        return []
    if standings.beats(personal, plain):
        return _not_from_taste(say, personal, plain)
    if holds(standings.test(personal, plain, DECIDING_METRIC)):
        return [say.terms("The gain is not beyond chance when every person counts alike.")]
    return ["There are signs of a gain, but it could be luck."]


def _not_from_taste(say: Speaker, personal: Result, plain: Result) -> list[str]:
    found = say.case.standings.found
    if found(personal) <= found(plain):
        return []
    if not say.case.standings.beats(personal, plain):
        return ["That lead could be luck."]
    blind, *others = say.case.without_taste(personal)
    rival = max([blind, *others], key=found)
    lists = f"Given to other {say.terms.people}, the same lists"
    lists = "Blind guessing" if rival is blind else lists
    return [f"That lead does not show taste. {lists} would find {say.found(rival)}."]


def unfair(say: Speaker) -> list[str]:
    leader, other, terms = say.standings.leader, say.standings.leader_with_history, say.terms
    assert other is not None
    assert say.comparison.history is not None
    key = next(
        k for k in BOTH if (found_among(other, k)[0] or 0) > (found_among(leader, k)[0] or 0)
    )
    theirs, ours = percents(*(found_among(r, key)[0] or 0 for r in (other, leader)))
    whose = terms("the hidden likes" if key == DECIDING_METRIC else "a person's hidden likes")
    return [
        terms("There is no clear winner, because people without history change who leads."),
        f"They hold {percents(say.comparison.history[1].share)[0]} of the hidden {terms.likes}, "
        "and personal methods give them a random list.",
        f"Among {terms.people} with history, {say.name(other)} finds {theirs} of {whose} and "
        f"{say.name(leader)} {ours}.",
        _USE_POPULAR,
    ]
