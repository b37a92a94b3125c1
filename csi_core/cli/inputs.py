"""From parsed flags to ratings, settings and an experiment."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

from csi_core.cli.outputs import warn
from csi_core.engine.cluster import connect
from csi_core.engine.experiment import Experiment
from csi_core.errors import CsiError
from csi_core.evaluation.settings import Settings
from csi_core.likes.diagnosis import reading_warnings
from csi_core.likes.selection import Selection
from csi_core.methods import parse_methods
from csi_core.reading import ReadOptions, read_ratings
from csi_core.reading.demo import demo_ratings
from csi_core.reading.ratings import Ratings


def given(flags: Namespace, kind: Any) -> dict[str, Any]:
    """The flags that were set and are named like a field of the dataclass `kind`."""
    values = {field.name: getattr(flags, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def settings_of(flags: Namespace) -> Settings:
    settings = Settings.from_given(given(flags, Settings), bool(flags.test_file))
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


@contextmanager
def experiment_of(
    flags: Namespace, selection: Selection, options: Mapping[str, Any] | None = None
) -> Iterator[Experiment]:
    ratings, test = read_files(flags, options)
    warn(reading_warnings(ratings, test, selection))
    address = getattr(flags, "scheduler", None)
    client = connect(address) if address else None
    try:
        workers = getattr(flags, "workers", None)
        yield Experiment(ratings, selection, test, workers=workers, client=client)
    finally:
        if client:
            client.close()
