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
    paragraphs: tuple[tuple[str, ...], ...]  # the evidence; then the other methods, and the cost

    @property
    def text(self) -> str:
        sentences = (sentence for paragraph in self.paragraphs for sentence in paragraph)
        return " ".join([f"{self.headline}.", *sentences])


def judge(comparison: Findings) -> Verdict:
    say = Speaker(external.methods_alone(comparison))
    case, overall = say.case, Standings(say.comparison)
    headline, evidence = ahead.overruled(say) if case.replacement else worth_it(say)
    evidence += [*longest_bar(say), *ahead.check(say), *out_of_reach(say), *newcomers(say)]
    if comparison.settings.splits_by_time and say.standings.people:
        evidence += in_practice(comparison.settings.split, comparison.split.period)
    others = []
    if overall.leader_with_history:
        headline = headline or "No winner: random lists decide who leads"
        others = unfair(say, overall)
    elif not headline:
        headline, others = which(say)
    elif say.standings.leader is case.favoured:
        others = which(say)[1]
    paragraphs = [
        [*evidence, *ahead.repeats(say), *external.against_the_advice(comparison, say)],
        others if overall.leader_with_history else others + with_newcomers(say, overall),
        choice(say) if comparison.search else [],
    ]
    if not (overall.leader_with_history or case.replacement):
        paragraphs.append(costs(say, case.favoured or say.standings.leader))
    winner = Standings(external.trusted(comparison)).winner
    return Verdict(
        winner.name if winner else None,
        headline + external.for_the_headline(comparison, say),
        tuple(tuple(sentences) for sentences in paragraphs if sentences),
    )


def advice_lines(comparison: Findings) -> list[str]:
    """The headline and the evidence for it, for whatever is sent out with the lists."""
    judged = judge(comparison)
    return [f"{judged.headline}.", " ".join(judged.paragraphs[0])]
