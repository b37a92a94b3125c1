"""A comparison in short sentences: what to use, on what evidence, and at what cost."""

from dataclasses import dataclass

from csi_core.results.findings import Findings
from csi_core.results.sentences import ahead, external
from csi_core.results.sentences.choice import choice
from csi_core.results.sentences.figures import in_practice, out_of_reach
from csi_core.results.sentences.leader import costs, longest_bar, which, with_newcomers
from csi_core.results.sentences.speaker import Speaker
from csi_core.results.sentences.worth import newcomers, unfair, worth_it
from csi_core.results.standings import Standings


@dataclass(frozen=True)
class Verdict:
    winner: str | None  # the method that beats every other beyond chance
    headline: str  # the advice, which the paragraphs do not say again
    evidence: tuple[str, ...]
    practice: tuple[str, ...]  # what to know when using the lists
    further: tuple[tuple[str, ...], ...]  # the other methods, the search, and the cost in variety

    @property
    def paragraphs(self) -> tuple[tuple[str, ...], ...]:
        return tuple(filter(None, (self.evidence, self.practice, *self.further)))

    @property
    def text(self) -> str:
        sentences = (sentence for paragraph in self.paragraphs for sentence in paragraph)
        return " ".join([f"{self.headline}.", *sentences])


def judge(comparison: Findings) -> Verdict:
    say = Speaker(external.methods_alone(comparison))
    case, overall = say.case, Standings(say.comparison)
    headline, evidence = ahead.overruled(say) if case.replacement else worth_it(say)
    evidence += [*longest_bar(say), *ahead.check(say)]
    evidence += external.against_the_advice(comparison, say)
    others = []
    if overall.leader_with_history:
        headline = headline or "No winner: random lists decide who leads"
        others = unfair(say, overall)
    elif not headline:
        headline, others = which(say)
    elif say.standings.leader is case.favoured:
        others = which(say)[1]
    further = [
        others if overall.leader_with_history else others + with_newcomers(say, overall),
        choice(say) if comparison.search else [],
    ]
    if not (overall.leader_with_history or case.replacement):
        further.append(costs(say, case.favoured or say.standings.leader))
    winner = Standings(external.trusted(comparison)).winner
    return Verdict(
        winner.name if winner else None,
        headline + external.for_the_headline(comparison, say),
        tuple(evidence),
        (*in_practice(say), *out_of_reach(say), *newcomers(say), *ahead.repeats(say)),
        tuple(tuple(sentences) for sentences in further if sentences),
    )


def advice_lines(comparison: Findings) -> list[str]:
    """The headline and the evidence for it, for whatever is sent out with the lists."""
    judged = judge(comparison)
    return [f"{judged.headline}.", " ".join([*judged.evidence, *judged.practice])]
