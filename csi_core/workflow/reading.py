"""Reading the data: as asked, as a saved comparison did, or with the last corrections."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol, runtime_checkable

from csi_core.compute.progress import Estimate, Progress, silent
from csi_core.errors import CsiError, ReadError
from csi_core.likes.network import fingerprint
from csi_core.machine import memory_limit
from csi_core.notices import Notice, as_notice
from csi_core.reading import guarded, read_ratings, reading_bytes
from csi_core.reading.demo import demo_ratings
from csi_core.reading.guard import INTERPRETER_BYTES
from csi_core.reading.outline import Outline
from csi_core.reading.ratings import Ratings
from csi_core.reading.reader import read_outlined
from csi_core.results.findings import Findings
from csi_core.saving.comparison_file import from_bytes
from csi_core.workflow.task import Task

_SECONDS_PER_BYTE_NEEDED = 4e-9  # reading's time follows its memory, whatever the format
_MOST_BYTES_PER_BYTE = 1000
_TABLES = ("member", "sheet")

Options = Mapping[str, Any]


@runtime_checkable
class Uploaded(Protocol):
    """Files from a browser. They are read under guard, and outlined for the page."""

    @property
    def name(self) -> str: ...
    @property
    def names(self) -> list[str]: ...
    @property
    def contents(self) -> list[bytes]: ...


@dataclass(frozen=True)
class Reading:
    ratings: Ratings | Notice  # or why an upload is refused
    options: Options  # the corrections that were applied
    outline: Outline = field(default_factory=Outline)
    test: Ratings | None = None
    is_as_saved: bool = False
    is_carried_over: bool = False


def of_reading(contents: Sequence[bytes]) -> Estimate:
    needs = [reading_bytes(content) - INTERPRETER_BYTES for content in contents]
    memory = min(sum(needs) + INTERPRETER_BYTES, memory_limit())
    # A packed file of unknown size claims all the memory, but its time is no such guess.
    likely = min(max(sum(needs), 0), _MOST_BYTES_PER_BYTE * sum(map(len, contents)))
    return Estimate(likely * _SECONDS_PER_BYTE_NEEDED, memory)


def reading(
    data: Any,
    test: Any,
    options: Options,
    saved: Findings | None = None,
    last: tuple[Options, Outline] | None = None,
) -> Task[Reading]:
    """The ratings, or the demo's for None, and a test file read the same way.

    An upload is read as `saved` was only if it is that data, by content or by name. It gets the
    corrections of the `last` upload if it has the same headings.
    """
    uploads = [each for each in (data, test) if isinstance(each, Uploaded)]
    contents = [content for each in uploads for content in each.contents]
    titles = {"titles": options["titles"]} if options.get("titles") is not None else {}
    asked = {option: value for option, value in options.items() if option != "titles"}

    def run(progress: Progress) -> Reading:
        read = partial(_read, data, titles, progress)
        found = (saved and _as_saved(read, saved, asked, bool(uploads))) or (
            last and _as_the_last(read, *last)
        )
        found = found or read(asked)
        if test is None or isinstance(found.ratings, Notice):
            return found
        other = _read(test, {}, progress, found.ratings.report.options_for_test_file).ratings
        return (
            replace(found, ratings=other)
            if isinstance(other, Notice)
            else replace(found, test=other)
        )

    doing = f"Reading {uploads[0].name if uploads else 'the data'}"
    held = [*contents, *(each for each in titles.values() if isinstance(each, bytes))]
    return Task(doing, partial(of_reading, held), run)


def opening(name: str, content: bytes) -> Task[Findings]:
    """A saved comparison from a browser, under the same guard as any other upload."""

    def run(progress: Progress) -> Findings:
        return guarded(partial(from_bytes, content, name), [content], partial(progress, 0, 0))

    return Task(f"Opening {name}", partial(of_reading, [content]), run)


def read_files(
    data: Any, test: Any, options: Options, saved: Findings | None = None
) -> tuple[Ratings, Ratings | None]:
    found = reading(data, test, options, saved).run(silent)
    assert isinstance(found.ratings, Ratings)
    return found.ratings, found.test


def _read(data: Any, titles: Options, progress: Progress, options: Options) -> Reading:
    if data is None and (options or titles):
        raise CsiError("Reading options and --titles need a FILE.")
    if data is None or isinstance(data, Ratings):
        return Reading(demo_ratings() if data is None else data, options)
    if not isinstance(data, Uploaded):
        return Reading(read_ratings(data, **titles, **options), options)
    read = partial(read_outlined, data.contents, name=data.names, **titles, **options)
    try:
        ratings, outline = guarded(
            read, [*data.contents, *titles.values()], partial(progress, 0, 0)
        )
    except ReadError as error:
        ratings, outline = error, Outline()
    if isinstance(ratings, ReadError):
        return Reading(as_notice(ratings).prefixed(f"{data.name}: "), options, outline)
    return Reading(ratings, options, outline)


def _as_saved(read: Any, saved: Findings, asked: Options, is_upload: bool) -> Reading | None:
    """The saved corrections come first, since a plan would silence the doubts about the guesses.
    The plan takes over where the reader now guesses otherwise."""

    def is_saved_data(found: Reading | None) -> bool:
        timed = saved.settings.splits_by_time, saved.settings.repeats
        ratings = found and found.ratings
        return (
            isinstance(ratings, Ratings) and fingerprint(ratings, *timed) == saved.data.fingerprint
        )

    def tried(options: Options) -> Reading | None:
        with suppress(ReadError):
            found: Reading = read(options)
            return found if isinstance(found.ratings, Ratings) else None
        return None

    corrections = {**saved.data.read_options, **asked}
    found, plan = tried(corrections), {**saved.data.read_plan, **asked}
    guessed = found.ratings.report.plan if found and isinstance(found.ratings, Ratings) else {}
    for option in _TABLES:  # the data may have gained a part since
        if option in plan and {*str(plan[option]).split("+")} < {
            *str(guessed.get(option)).split("+")
        }:
            plan[option] = guessed[option]
    if saved.data.read_plan and not asked and guessed != plan and (planned := tried(plan)):
        # Columns that are only numbered would fit any file.
        fits_by_name = not str(plan.get("item_column", 1)).isdecimal()
        found = planned if fits_by_name or is_saved_data(planned) else found
    if not is_upload:
        return found or read(corrections)
    is_named_alike = (
        found
        and isinstance(found.ratings, Ratings)
        and found.ratings.report.name == saved.data.name
    )
    return (
        replace(found, is_as_saved=True)
        if found and (is_named_alike or is_saved_data(found))
        else None
    )


def _as_the_last(read: Any, corrections: Options, outline: Outline) -> Reading | None:
    """This month's file may have another name than the one that was picked."""
    of_any_table = {option: value for option, value in corrections.items() if option not in _TABLES}
    for options in filter(None, (corrections, of_any_table if of_any_table != corrections else {})):
        found: Reading = read(options)
        if outline.all_headings and found.outline.all_headings == outline.all_headings:
            return replace(found, is_carried_over=True)
    return None
