"""A comparison in short sentences: what to use, on what evidence, and at what cost."""

from dataclasses import dataclass

from csi_core.results.findings import Findings
from csi_core.results.sentences import ahead, external
from csi_core.results.sentences.choice import choice
from csi_core.results.sentences.leader import another_leads, costs, which
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.sentences.worth import unfair, worth_it
from csi_core.results.standings import Standings


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str  # the advice, which the paragraphs do not say again
    paragraphs: tuple[tuple[str, ...], ...]  # the evidence; then the other methods, and the cost

    @property
    def text(self) -> str:
        sentences = (sentence for paragraph in self.paragraphs for sentence in paragraph)
        return " ".join([f"{self.headline}.", *sentences])


def judge(comparison: Findings) -> Verdict:
    say = Speaker(external.methods_alone(comparison))
    standings, advised = say.standings, say.case.advised
    headline, evidence = worth_it(say)
    paragraphs = [[*evidence, *ahead.check(say), *ahead.repeats(say)]]
    paragraphs[0] += external.against_the_advice(comparison, say)
    if standings.leader_with_history:
        headline = headline or "No winner: random lists decide who leads"
        paragraphs.append(unfair(say))
    elif not headline:
        headline, reasons = which(say)
        paragraphs.append(reasons)
    elif standings.leader is advised:
        paragraphs.append(which(say)[1])
    else:
        paragraphs.append(another_leads(say))
    if comparison.search:
        paragraphs.append(choice(say))
    if not standings.leader_with_history:
        paragraphs.append(costs(say, advised or standings.leader))
    winner = Standings(external.trusted(comparison)).winner
    return Verdict(
        winner.name if winner else None,
        headline + ahead.reservation(say) + external.for_the_headline(comparison, say),
        tuple(tuple(sentences) for sentences in paragraphs if sentences),
    )
