"""A comparison in short sentences: is personalising worth it, which method, and at what cost."""

from dataclasses import dataclass

from csi_core.results.findings import Findings
from csi_core.results.sentences.choice import choice
from csi_core.results.sentences.leader import costs, which
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.sentences.worth import unfair, worth_it


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str
    paragraphs: tuple[tuple[str, ...], ...]  # is it worth it; which method; what that gives up

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(sentence for paragraph in self.paragraphs for sentence in paragraph)

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


def judge(comparison: Findings) -> Verdict:
    say, chosen = Speaker(comparison), comparison.chosen_result
    standings = say.standings
    if standings.leader_with_history:
        headline, paragraphs = "No winner: random lists decide who leads", unfair(say)
    else:
        answer, worth = worth_it(say)
        best, reasons = which(say)
        if chosen and chosen is not standings.winner:
            best = f"The search chose {say.short(chosen)}"
        headline, paragraphs = ". ".join(filter(None, [answer, best])), [worth, reasons]
    if chosen:
        paragraphs.append(choice(say, chosen))
    if not standings.leader_with_history:
        paragraphs.append(costs(say, chosen or standings.leader))
    winner = standings.winner.name if standings.winner else None
    return Verdict(
        winner, headline, tuple(tuple(sentences) for sentences in paragraphs if sentences)
    )
