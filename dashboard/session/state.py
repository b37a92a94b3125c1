"""What one visitor has given, set and found. Only the demo data is shared among visitors."""

import secrets
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

import streamlit as st

from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.external_lists.cells import ListsFile
from csi_core.likes.selection import Selection
from csi_core.reading.demo import demo_ratings
from csi_core.reading.ratings import Ratings
from csi_core.reading.reader import together
from csi_core.results.findings import Findings
from dashboard.session import url
from dashboard.session.background import Run

T = TypeVar("T")

DEMO_SETTINGS = Settings(seeds=(0, 1, 2, 3))  # fewer seeds, so that the first screen is quick
INSTANT_LENGTH = 100  # lists are kept this long, so any length up to it needs no scoring
_EXPERIMENTS_KEPT = 3


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    content: bytes = field(repr=False)
    token: str = field(default_factory=lambda: uuid4().hex)  # keys the widgets that are about it
    parts: tuple["Upload", ...] = ()  # files that were dropped together; it has no content then

    @classmethod
    def of(cls, files: list["Upload"]) -> "Upload":
        if len(files) == 1:
            return files[0]
        parts = tuple(sorted(files, key=lambda file: file.name))  # they arrive in any order
        return cls(together([part.name for part in parts]), b"", parts=parts)

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.parts or [self]]

    @property
    def contents(self) -> list[bytes]:
        return [each.content for each in self.parts or [self]]


@dataclass(frozen=True)
class Files:
    """What a visitor has given. Without `ratings`, it is the demo data."""

    ratings: Upload | None = None
    titles: Upload | None = field(default=None, compare=False)  # they change no result
    test: Upload | None = None
    options: tuple[tuple[str, Any], ...] = ()
    # These two are added to the finished comparison of the methods, and leave with the data.
    lists: tuple[ListsFile, ...] = field(default=(), compare=False)
    title: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Request:
    """All that results depend on."""

    files: Files
    settings: Settings


@dataclass(frozen=True)
class FinishedSearch:
    files: Files
    asked: Settings | None  # as it was started, until the visitor asks for those again on purpose
    findings: Findings


class Address(NamedTuple):
    page: str
    settings: Settings


@dataclass(eq=False)
class Session:
    """Streamlit keeps callbacks long after a tab has gone, so they may hold this object, which
    `empty` clears, but no file, ratings or result."""

    settings: Settings
    ratings: Ratings
    files: Files = field(default_factory=Files)
    test: Ratings | None = None
    unread: Files | None = None  # waiting to be read; if refused, kept so overrides can mend it
    read_error: str | None = None
    unopened: Upload | None = None  # a saved comparison, waiting likewise
    for_study: tuple[Upload, ...] = ()  # lists, and saved comparisons for the table, likewise
    notices: list[str] = field(default_factory=list)  # shown until the visitor changes something

    comparison: Findings | None = None
    answered: Request | None = None  # what `comparison` was computed for, or opened with
    opened: str | None = None  # the file that `comparison` came from, if it was not run here
    found_methods: tuple[str, ...] = ()  # a search's, which were tuned for its data alone
    usual_length: int = DEMO_SETTINGS.length  # what the data in use started on,
    usual_question: str = "like"  # to tell it from what the visitor chose
    searches: tuple[FinishedSearch, ...] = ()  # the latest first
    kept: tuple[Findings, ...] = ()  # for the table of several runs, whatever their data
    approved: Request | None = None  # a long run that the visitor has asked for
    runs: dict[str, Run] = field(default_factory=dict)  # the latest of each kind, with its value
    choices: dict[str, Any] = field(default_factory=dict)  # the pages' own controls
    downloads: dict[str, Callable[[], bytes | str]] = field(default_factory=dict)

    experiments: dict[Selection, Experiment] = field(default_factory=dict)
    slots: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)
    uploads: int = 0
    address: Address | None = None  # as last shown
    edits: int = 0
    travelled: bool = False  # the address has set the settings, and no control has since

    secret: str = field(default_factory=secrets.token_urlsafe, repr=False)
    lost: str | None = None  # the file that the server no longer has
    emptied: int = 0

    @property
    def request(self) -> Request:
        return Request(self.files, self.settings)

    @property
    def is_demo(self) -> bool:
        return self.files.ratings is None

    @property
    def is_current(self) -> bool:
        """Whether the results were computed on this data with these controls."""
        return self.opened is None and self.answered == self.request

    @property
    def data_token(self) -> str:
        return self.files.ratings.token if self.files.ratings else "demo"

    @property
    def files_shown(self) -> Files:
        return self.unread or self.files

    @property
    def uploaded(self) -> list[Upload]:
        given = [self.files, self.unread or Files()]
        uploads = [upload for f in given for upload in (f.ratings, f.titles, f.test)]
        return [upload for upload in (*uploads, self.unopened, *self.for_study) if upload]

    @property
    def file_name(self) -> str | None:
        """What the visitor would miss."""
        waiting = None if self.read_error else self.unread
        upload = (waiting and waiting.ratings) or self.files.ratings
        upload = upload or self.unopened
        return upload.name if upload else self.opened or self.lost

    def change(self, **changes: Any) -> None:
        self.notices, self.edits, self.travelled = [], self.edits + 1, False
        try:
            self.settings = replace(self.settings, **changes)
        except CsiError as error:
            self.notices = [str(error)]

    def experiment(self, selection: Selection | None = None) -> Experiment:
        selection = selection or self.settings.selection
        if self.is_demo:
            return demo_experiment(selection)
        experiment = self.experiments.pop(selection, None) or Experiment(
            self.ratings, selection, self.test, min_depth=INSTANT_LENGTH
        )
        latest = [*self.experiments.items(), (selection, experiment)][-_EXPERIMENTS_KEPT:]
        self.experiments = dict(latest)
        return experiment

    def remembered(self, slot: str, key: Hashable, make: Callable[[], T]) -> T:
        """A cache of one value a slot, so its size is bounded by the number of slots."""
        if slot not in self.slots or self.slots[slot][0] != key:
            self.slots[slot] = key, make()
        return self.slots[slot][1]

    def recalled(self, slot: str, key: Hashable) -> Any:
        """What `remembered` holds for `key`, or None."""
        held_key, value = self.slots.get(slot, (None, None))
        return value if held_key == key else None

    def discard(self, *slots: str) -> None:
        """Stop these runs and drop their values."""
        for slot in slots:
            if run := self.runs.pop(slot, None):
                run.cancel()

    def needed(self) -> list[object]:
        """What `drop_spare` leaves."""
        runs = [run for run in list(self.runs.values()) if not run.spare]
        found = [self.comparison, self.searches, self.kept, runs]
        return [self.uploaded, self.ratings, self.test, self.files.lists, *found]

    def drop_spare(self) -> None:
        self.experiments, self.slots = {}, {}
        self.discard(*(slot for slot, run in list(self.runs.items()) if run.spare and run.finished))

    def empty(self) -> None:
        """Let go of everything but the settings and the name of the file."""
        self.discard(*self.runs)
        settings = self.settings
        if settings.split == "file":
            settings = replace(settings, split="random")
        emptied = Session(settings, demo(), uploads=self.uploads, address=self.address)
        vars(self).update(
            vars(emptied), secret=self.secret, lost=self.file_name, emptied=self.emptied + 1
        )

    def copy(self) -> "Session":
        """For a duplicated tab: the same files and results, and from now on a life of its own."""
        return replace(
            self,
            secret=secrets.token_urlsafe(),
            notices=list(self.notices),
            runs={slot: run for slot, run in list(self.runs.items()) if run.finished},
            choices=dict(self.choices),
            downloads={},
            experiments={},
            slots={},
        )


def current() -> Session:
    return st.session_state["session"]


def newcomer(lost: str | None = None) -> Session:
    """With the settings in the address. Those meant for a lost file need not suit the demo."""
    settings, notices = url.from_query(query(), DEMO_SETTINGS)
    started = Session(settings, demo(), notices=notices, lost=lost)
    try:
        if not lost:
            started.experiment()
    except CsiError as error:
        notices.append(f"The link's threshold and filters were ignored. {error}")
        started.settings = replace(settings, **vars(Selection()))
    return started


def query() -> Mapping[str, list[str]]:
    return {key: st.query_params.get_all(key) for key in st.query_params}


# Plain caches, so that the launcher can fill them before the server starts.
@cache
def demo() -> Ratings:
    return demo_ratings()


@lru_cache(_EXPERIMENTS_KEPT)
def demo_experiment(selection: Selection) -> Experiment:
    return Experiment(demo(), selection, min_depth=INSTANT_LENGTH)
