"""What one visitor has given, set and found. Only the demo data is shared among visitors."""

import secrets
import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

import streamlit as st

from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.selection import Selection
from csi_core.notices import as_notice
from csi_core.reading.demo import demo_ratings
from csi_core.reading.outline import Outline
from csi_core.reading.ratings import Ratings
from csi_core.reading.reader import together
from csi_core.results.findings import Findings
from csi_core.workflow.comparisons import Experiment, ListsFile
from csi_core.workflow.defaults import DataTraits, settings_for
from dashboard.session import url
from dashboard.session.background import Run
from dashboard.session.kept_runs import KeptRuns

T = TypeVar("T")

DEMO_SETTINGS = settings_for(DataTraits(is_demo=True), {}, "page")
INSTANT_LENGTH = 100  # lists are kept this long, so any length up to it needs no scoring
_EXPERIMENTS_KEPT = 3
_changing = threading.Lock()  # an overtaken drawing of a page may still be at work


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
    before: Settings | None  # as it was started, until the visitor asks for those again on purpose
    after: Settings  # the same, with the methods that it found
    findings: Findings


class Address(NamedTuple):
    page: str
    settings: Settings


@dataclass(frozen=True)
class Choices:
    """All that a visitor chose."""

    asked: Mapping[str, Any] = field(default_factory=dict)  # the settings that they set themselves
    controls: Mapping[str, Any] = field(default_factory=dict)  # the pages' own, by their keys
    files: Files = field(default_factory=Files)  # in use
    unread: Files | None = None  # waiting to be read; if refused, kept so overrides can mend it
    unopened: Upload | None = None  # a saved comparison, waiting likewise
    for_study: tuple[Upload, ...] = ()  # lists, and saved comparisons for the table, likewise
    kept: KeptRuns = field(default_factory=KeptRuns)  # whatever their data
    approved: Request | None = None  # a long run that they have asked for
    uploads: int = 0
    edits: int = 0
    travelled: bool = False  # the address has set the settings, and no control has since

    def __post_init__(self) -> None:
        for name in ("asked", "controls"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))


@dataclass(frozen=True)
class Found:
    """All that came of a visitor's choices."""

    ratings: Ratings
    test: Ratings | None = None
    outline: Outline = field(default_factory=Outline)  # of the files in use
    read_error: str | None = None
    refused_outline: Outline = field(default_factory=Outline)
    comparison: Findings | None = None
    answered: Request | None = None  # what `comparison` was computed for, or opened with
    opened: str | None = None  # the file that `comparison` came from, if it was not run here
    searches: tuple[FinishedSearch, ...] = ()  # the latest first
    notices: tuple[str, ...] = ()  # shown until the visitor changes something
    address: Address | None = None  # as last shown
    lost: str | None = None  # the file that the server no longer has


@dataclass(eq=False)
class Session:
    """Two immutable values, which only `choose` and `record` replace, and the work in progress.

    Streamlit keeps callbacks long after a tab has gone, so they may hold this object, which
    `empty` clears, but no file, ratings or result.
    """

    chosen: Choices
    found: Found
    runs: dict[str, Run] = field(default_factory=dict)  # the latest of each kind, with its value
    downloads: dict[str, Callable[[], bytes | str]] = field(default_factory=dict)  # of this page
    experiments: dict[Selection, Experiment] = field(default_factory=dict)
    slots: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)
    secret: str = field(default_factory=secrets.token_urlsafe, repr=False)
    emptied: int = 0

    def choose(self, **changes: Any) -> None:
        """Replace fields of `Choices`."""
        with _changing:
            self.chosen = replace(self.chosen, **changes)

    def record(self, **changes: Any) -> None:
        """Replace fields of `Found`."""
        with _changing:
            self.found = replace(self.found, **changes)

    def change(self, **settings: Any) -> None:
        """A person's edit. A setting that is None, or back at its default, follows the data."""
        self.record(notices=())
        self.choose(edits=self.chosen.edits + 1, travelled=False)
        asked = {k: v for k, v in {**self.chosen.asked, **settings}.items() if v is not None}
        try:
            wanted = settings_for(self._traits(), asked, "page")
        except CsiError as error:
            return self.tell(as_notice(error))
        for name in settings:
            without = {k: v for k, v in asked.items() if k != name}
            asked = without if settings_for(self._traits(), without, "page") == wanted else asked
        checked = Settings(**asked)
        self.choose(asked={name: getattr(checked, name) for name in asked})

    def control(self, key: str, default: Any = None) -> Any:
        return self.chosen.controls.get(key, default)

    def set_control(self, key: str, value: Any) -> None:
        self.choose(controls={**self.chosen.controls, key: value})

    def tell(self, *notices: str) -> None:
        self.record(notices=tuple(dict.fromkeys([*self.found.notices, *notices])))

    def use(self, files: Files, ratings: Ratings, test: Ratings | None) -> None:
        if files == self.files:
            for experiment in self.experiments.values():
                experiment.retitle(ratings)
        else:
            self.experiments = {}
            self.discard(*self.runs)
        self.choose(files=files, unread=None)
        self.record(ratings=ratings, test=test, lost=None)
        self.slots, self.downloads = {}, {}

    @property
    def settings(self) -> Settings:
        asked = self.chosen.asked
        key = self.files, tuple(asked.items())
        return self.remembered("settings", key, lambda: settings_for(self._traits(), asked, "page"))

    def _traits(self) -> DataTraits:
        selection = Settings(**self.chosen.asked).selection

        def traits() -> DataTraits:
            try:
                return DataTraits.of(self.ratings, self.test, self.experiment(selection).network)
            except CsiError:  # the page will say it
                return DataTraits.of(self.ratings, self.test, None)

        return self.remembered("traits", (self.files, selection), traits)

    @property
    def files(self) -> Files:
        return self.chosen.files

    @property
    def ratings(self) -> Ratings:
        return self.found.ratings

    @property
    def test(self) -> Ratings | None:
        return self.found.test

    @property
    def comparison(self) -> Findings | None:
        return self.found.comparison

    @property
    def request(self) -> Request:
        return Request(self.files, self.settings)

    @property
    def is_demo(self) -> bool:
        return self.files.ratings is None

    @property
    def is_current(self) -> bool:
        """Whether the results were computed on this data with these controls."""
        return self.found.opened is None and self.found.answered == self.request

    @property
    def lacks_test_file(self) -> bool:
        """As a saved comparison may, which then cannot be run again."""
        return self.chosen.asked.get("split") == "file" and self.test is None

    @property
    def has_searched_methods(self) -> bool:
        """Those were tuned for one file and one question."""
        methods = self.chosen.asked.get("methods")
        return any(search.after.methods == methods for search in self.found.searches)

    @property
    def data_token(self) -> str:
        return self.files.ratings.token if self.files.ratings else "demo"

    @property
    def files_shown(self) -> Files:
        return self.chosen.unread or self.files

    @property
    def uploaded(self) -> list[Upload]:
        chosen = self.chosen
        data = [u for f in (chosen.files, self.files_shown) for u in (f.ratings, f.titles, f.test)]
        given = [*data, chosen.unopened, *chosen.for_study, *chosen.controls.values()]
        return [each for each in given if isinstance(each, Upload)]

    @property
    def file_name(self) -> str | None:
        """What the visitor would miss."""
        waiting = None if self.found.read_error else self.files_shown.ratings
        upload = waiting or self.files.ratings or self.chosen.unopened
        return upload.name if upload else self.found.opened or self.found.lost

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
        held = self.slots.get(slot)
        if held is None or held[0] != key:
            held = self.slots[slot] = key, make()
        return held[1]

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
        return [self.chosen, self.found, [run for run in list(self.runs.values()) if not run.spare]]

    def drop_spare(self) -> None:
        self.experiments, self.slots = {}, {}
        self.discard(*(slot for slot, run in list(self.runs.items()) if run.spare and run.finished))

    def empty(self) -> None:
        """Let go of everything but the settings and the name of the file."""
        self.discard(*self.runs)
        chosen = Choices(self.chosen.asked, uploads=self.chosen.uploads)
        found = Found(demo(), address=self.found.address, lost=self.file_name)
        with _changing:
            vars(self).update(
                vars(Session(chosen, found, secret=self.secret, emptied=self.emptied + 1))
            )

    def copy(self) -> "Session":
        """For a duplicated tab: the same files and results, and from now on a life of its own."""
        finished = {slot: run for slot, run in list(self.runs.items()) if run.finished}
        return Session(self.chosen, self.found, finished)


def current() -> Session:
    return st.session_state["session"]


def newcomer(lost: str | None = None) -> Session:
    """With the settings in the address. Those meant for a lost file need not suit the demo."""
    asked, notices = url.from_query(query())
    started = Session(Choices(asked), Found(demo(), notices=notices, lost=lost))
    try:
        if not lost:
            started.experiment()
    except CsiError as error:
        started.tell(f"The link's threshold and filters were ignored. {error}")
        started.choose(asked={k: v for k, v in asked.items() if k not in vars(Selection())})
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
