"""What the lists are for: three questions, each a way to hide likes, and where data starts."""

from dataclasses import replace

from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.likes.ahead import can_look_ahead

QUESTIONS = {
    "like": "Things they would like",
    "next": "What they pick next",
    "again": "Buying again",
}
_BY_DATE = "recent", "timely"


def question_of(settings: Settings) -> str:
    return "again" if settings.repeats else "next" if settings.splits_by_time else "like"


def usual_question(experiment: Experiment) -> str:
    """Dated purchases and events are about the future; ratings are about taste."""
    ratings = experiment.ratings
    is_activity = ratings.has_dates and ratings.report.rows_are != "ratings"
    looks_ahead = is_activity and not experiment.test and can_look_ahead(experiment.network)
    return "next" if looks_ahead else "like"


def usual_methods(question: str, has_dates: bool) -> tuple[str, ...]:
    """Looking ahead, the latest bestsellers are the rival to beat. With repeats, an experiment
    puts those that can run in the place of the paper's five."""
    return (*PAPER_METHODS, *_BY_DATE) if question == "next" and has_dates else PAPER_METHODS


def asking(settings: Settings, question: str, has_dates: bool) -> Settings:
    """Methods that somebody chose stay, if they can answer the new question."""
    before = question_of(settings)
    usual = PAPER_METHODS, usual_methods(before, has_dates=True)
    stay = settings.methods not in usual and settings.repeats == (question == "again")
    return replace(
        settings,
        split="random" if question == "like" else "ahead",
        split_date=None,
        repeats=question == "again",
        methods=settings.methods if stay else usual_methods(question, has_dates),
    )
