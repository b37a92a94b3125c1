"""Is personalising worth it?"""

from csi_core.results.sentences.speaker import Speaker
from csi_core.results.standings import BOTH, DECIDING_METRIC, found_among, holds, is_personal, merit
from csi_core.words import percents

_USE_POPULAR = 'For a fair answer, set "Fill up lists" (--fill) to popular.'


def unfair(say: Speaker) -> list[list[str]]:
    leader, other = say.standings.leader, say.standings.leader_with_history
    assert other is not None
    assert say.comparison.history is not None
    key = next(
        k for k in BOTH if (found_among(other, k)[0] or 0) > (found_among(leader, k)[0] or 0)
    )
    theirs, ours = percents(*(found_among(r, key)[0] or 0 for r in (other, leader)))
    whose = "the hidden likes" if key == DECIDING_METRIC else "a person's hidden likes"
    why = [
        "There is no clear winner, because people without history change who leads.",
        f"They hold {percents(say.comparison.history[1].share)[0]} of the hidden likes, and "
        "personal methods give them a random list.",
    ]
    overall = say.figures(leader)
    among = (
        f"But among people with history, {say.name(other)} finds {theirs} of {whose} and "
        f"{say.name(leader)} {ours}."
    )
    return [why, [*overall, among], [_USE_POPULAR]]


def worth_it(say: Speaker) -> tuple[str, list[str]]:
    """The answer for the headline, and its sentences."""
    standings = say.standings
    personal = [result for result in standings.ranked if is_personal(result)]
    popular = [result for result in standings.ranked if not is_personal(result)]
    if not (personal and popular):
        lacking = "a personal method" if popular else "Most popular"
        advice = f"Add {lacking} to see whether personalising is worth it."
        return "", [*say.figures(standings.leader), advice]
    best, rival = personal[0], popular[0]
    figures = say.figures(best, *popular)
    if all(standings.beats(best, other) for other in popular):
        if not standings.is_well_ahead(best, rival):
            opening = "Personalising helps, but only a little."
            return "Personalising helps a little", [opening, *figures]
        return "Personalising pays", ["Personalising is worth it.", *figures]
    unsure = "It is not clear that personalising pays"
    opening = "It is not clear whether personalising is worth it."
    if any(standings.is_handicapped(result, rival) for result in personal):
        why = "Personal methods give people without history a random list, which costs them."
        return unsure, [opening, *figures, why, _USE_POPULAR]
    if merit(rival) >= 1 and merit(best) >= 1:
        return unsure, [opening, *figures, "The lists are so long that they find everything."]
    simple = "the bestsellers" if rival.method == "grm" else "the latest bestsellers"
    if holds(standings.test(best, rival, DECIDING_METRIC)):
        why = "The gain is not beyond chance when every person counts alike."
        return unsure, [opening, *figures, why]
    if any(standings.may_gain(result, rival) for result in personal):
        why = "There are signs of a gain, but it could be luck."
        return unsure, [opening, *figures, why, f"Until more data confirms it, show {simple}."]
    return f"Show {simple}", ["Personalising shows no gain here.", *figures, f"Show {simple}."]
