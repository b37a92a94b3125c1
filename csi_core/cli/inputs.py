"""From parsed flags to ratings, settings and an experiment."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from csi_core.cli.outputs import warn
from csi_core.demo import demo_ratings
from csi_core.engine.cluster import connect
from csi_core.errors import CsiError
from csi_core.experiment import Experiment
from csi_core.methods import parse_methods
from csi_core.ratings import Ratings
from csi_core.reading import ReadOptions, read_ratings
from csi_core.settings import Selection, Settings


def given(flags: Namespace, kind: Any) -> dict[str, Any]:
    """The flags that were set and are named like a field of the dataclass `kind`."""
    values = {field.name: getattr(flags, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def settings_of(flags: Namespace) -> Settings:
    implied = "file" if flags.test_file else "last" if flags.last_n is not None else "random"
    settings = replace(Settings(split=implied), **given(flags, Settings))
    if flags.last_n is not None and settings.split != "last":
        raise CsiError(f"--last-n does not apply to the {settings.split} split.")
    parse_methods(settings.methods)  # a typing mistake should not wait for a large file
    return settings


def read_files(
    flags: Namespace, options: Mapping[str, Any] | None = None
) -> tuple[Ratings, Ratings | None]:
    """The ratings, and the test file if there is one."""
    options, titles = options or given(flags, ReadOptions), getattr(flags, "titles", None)
    if flags.file is not None:
        ratings = read_ratings(flags.file, titles=titles, **options)
    elif options or titles:
        raise CsiError("Reading options and --titles need a FILE.")
    else:
        ratings = demo_ratings()
    if test_file := getattr(flags, "test_file", None):
        return ratings, read_ratings(test_file, **ratings.report.options_for_test_file)
    return ratings, None


def reading_warnings(
    ratings: Ratings, selection: Selection, with_skipped: bool = True
) -> Iterator[str]:
    report = ratings.report
    yield from (f"{report.name}: {warning}" for warning in report.warnings)
    yield from (f"{report.name}: {group}." for group in report.skipped if with_skipped)
    if ratings.values is None and selection.threshold is not None:
        yield f"{report.name} has no rating column, so the threshold does not apply."


@contextmanager
def experiment_of(
    flags: Namespace, selection: Selection, options: Mapping[str, Any] | None = None
) -> Iterator[Experiment]:
    ratings, test = read_files(flags, options)
    warn(reading_warnings(ratings, selection))
    if test:
        warn(reading_warnings(test, replace(selection, threshold=None)))
    address = getattr(flags, "scheduler", None)
    client = connect(address) if address else None
    try:
        workers = getattr(flags, "workers", None)
        yield Experiment(ratings, selection, test, workers=workers, client=client)
    finally:
        if client:
            client.close()
