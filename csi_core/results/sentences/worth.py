"""Is personalising worth it?"""

from csi_core.results.findings import Result
from csi_core.results.sentences.figures import figures
from csi_core.results.sentences.speaker import Speaker, quoted
from csi_core.results.standings import BOTH, DECIDING_METRIC, Standings, found_among, holds
from csi_core.words import percents

_USE_POPULAR = 'For a fair answer, set "Fill up lists" (--fill) to popular.'


def worth_it(say: Speaker) -> tuple[str, list[str]]:
    """The headline, which is empty if there is no advice, and the evidence for it."""
    case = say.case
    personal, plain = case.personal, case.plain
    if personal is None or plain is None:
        lacking = "a personal method" if plain else "“Most popular”"
        only = plain or personal or say.standings.leader
        headline = f"For a list of bestsellers, use the method {say.name(plain)}" if plain else ""
        return headline, [*figures(say, only), f"Add {lacking} to see whether personalising pays."]
    if case.favoured is personal:
        headline = f"{_how_sure(say, personal)}: use the method {say.name(personal)}"
        return headline, [*figures(say, personal, plain), *_qualifications(say, personal)]
    use = f"use the method {say.name(plain)}"
    sentences = figures(say, plain, personal)
    doubt = _why_unclear(say, personal, plain)
    sentences += doubt or _not_from_taste(say, personal, plain)
    if case.is_behind_guessing:
        blind = say.percent(case.standings.blind_guess)
        sentences.append(f"Even blind guessing, at {blind}, would beat {say.short(plain)}.")
        return f"The data is too small to advise on: {use} until there is more", sentences
    if doubt:
        return f"It is not clear that personalising pays: {use} for now", sentences
    return f"Personalising shows no gain: {use}", sentences


def _how_sure(say: Speaker, personal: Result) -> str:
    case, ahead = say.case, say.comparison.ahead
    if case.is_better_bet or (ahead and ahead.outcome == "unconfirmed"):
        return "Personalising probably pays"
    much = all(case.standings.is_well_ahead(personal, rival) for rival in case.rivals(personal))
    return "Personalising pays" if much else "Personalising helps a little"


def _qualifications(say: Speaker, personal: Result) -> list[str]:
    sentences = []
    if say.case.is_better_bet:
        twice = f"{say.short(personal)} also led in a second test on other {say.terms.likes}"
        sentences.append(f"That lead could be luck, but {twice}, so it is the better bet.")
    if personal.mean("others_recall") is None:
        sentences.append(
            "This older file cannot show that the gain comes from taste: run it again."
        )
    return sentences


def newcomers(say: Speaker) -> list[str]:
    advice, comparison = say.case.to_run, say.comparison
    if advice is None or advice.for_newcomers == advice.method:
        return []
    get = f"Newcomers get {quoted(advice.for_newcomers)}"
    if comparison.search and comparison.search.for_newcomers not in (None, "grm"):
        return [f"{get}, tuned on what newcomers {say.terms.liked}."]
    return [f"{get}."] if comparison.split.newcomer_share or say.standings.leaves_some_out else []


def _why_unclear(say: Speaker, personal: Result, plain: Result) -> list[str]:
    """Empty if personalising plainly shows no gain."""
    case, comparison = say.case, say.comparison
    standings, length, items = case.standings, comparison.settings.length, comparison.data.items
    if length > items / 4:
        held = f"Each list holds {min(length / items, 1):.0%} of all {say.terms.items}"
        return [
            *_not_from_taste(say, personal, plain),
            f"{held}, and shorter ones may show a gain.",
        ]
    if not standings.people:
        return [say.terms("None of the people tested has history, so no list was personal.")]
    if not standings.with_history and any(
        standings.is_handicapped(result, plain) for result in case.contenders
    ):
        why = "Personal methods lose here, because they give people without history a random list."
        return [say.terms(why), _USE_POPULAR]
    if not case.may_pay:
        return []
    if standings.beats(personal, plain):
        return _not_from_taste(say, personal, plain)
    if holds(standings.test(personal, plain, DECIDING_METRIC)):
        return [say.terms("The gain could be luck, since it comes from the most active people.")]
    return ["There are signs that personal lists find more, but that could be luck."]


def _not_from_taste(say: Speaker, personal: Result, plain: Result) -> list[str]:
    found = say.case.standings.found
    if found(personal) <= found(plain):
        return []
    if not say.case.standings.beats(personal, plain):
        return [f"The lead of {say.name(personal)} could be luck."]
    blind, *others = say.case.without_taste(personal)
    rival = max([blind, *others], key=found)
    lists = "blind guessing" if rival is blind else f"its lists, given to other {say.terms.people},"
    no_taste = f"That does not prove that {say.name(personal)} knows anybody's taste"
    return [f"{no_taste}: {lists} would find {say.found(rival)}."]


def unfair(say: Speaker, overall: Standings) -> list[str]:
    leader, other, terms = overall.leader, overall.leader_with_history, say.terms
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
