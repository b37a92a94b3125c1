"""What the lists are for: three questions, each a way to hide likes."""

from csi_core.evaluation.settings import PAPER_METHODS, Settings
from csi_core.methods.plugins import PLUGIN_FILES

QUESTIONS = {
    "like": "Things they would like",
    "next": "What they pick next",
    "again": "Buying again",
}
_BY_DATE = "recent", "timely"


def question_of(settings: Settings) -> str:
    return "again" if settings.repeats else "next" if settings.splits_by_time else "like"


def usual_methods(question: str, has_dates: bool) -> tuple[str, ...]:
    """Looking ahead, the latest bestsellers are the rival to beat. With repeats, an experiment
    puts those that can run in the place of the paper's five."""
    if question == "again":
        return PAPER_METHODS
    by_date = _BY_DATE if question == "next" and has_dates else ()
    return (*PAPER_METHODS, *by_date, *PLUGIN_FILES)
