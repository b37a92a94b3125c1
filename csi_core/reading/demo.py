"""The demo data: an extract of MovieLens "latest small", under the terms in its README."""

from dataclasses import replace
from pathlib import Path

from csi_core.reading.ratings import Ratings
from csi_core.reading.reader import read_ratings

DEMO_NAME = "MovieLens demo"
DEMO_CREDIT = (
    "Demo data: MovieLens, by GroupLens (Harper and Konstan 2015), for research use only. "
    "GroupLens does not endorse this project."
)


def demo_file(name: str) -> Path:
    package = Path(__file__).parents[1]
    installed, in_checkout = package / "demo_data" / name, package.parent / "data" / name
    return installed if installed.exists() else in_checkout


def demo_ratings() -> Ratings:
    ratings = read_ratings(demo_file("ratings.csv.gz"), titles=demo_file("movies.csv.gz"))
    return replace(ratings, report=replace(ratings.report, name=DEMO_NAME))
