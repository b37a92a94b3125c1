"""Which files of a data set's archive hold the ratings and the titles, going by their names."""

import posixpath
import re

from csi_core.errors import ReadError
from csi_core.reading.notes import listed, quoted
from csi_core.reading.unpacking.unpack import Member

CLUTTER = re.compile(
    r"(^|/)(__macosx/|\.[^./]|~\$|readme|licen[cs]e|changelog|citation|thumbs\.db|meta\.)"
    r"|\.(md|pdf|html?|xml|png|jpe?g|gif|py|pl|sh|r|ipynb|docx?|bib|ya?ml)$"
)
# The surest first. A whole data set goes before its ready-made splits.
RATINGS = [
    r"^u\.data$|^out\.|\.inter$|^(.*[-_ ])?ratings?\.",
    r"^(?!.*(train|test|valid)).*(rating|review|interaction|user_artists|plays|events|votes)",
    r"^(?!.*(train|test|valid|movie|item|book|user|tag|link|genre|trust|title|product)).*",
    r"train|\.base$",
    r"",
]
SPLITS = 3  # the rank of a training file
TITLES = [
    r"\.item$|^(.*[-_ ])?(movies?|items?|titles?|books?|products?|artists|animes?|games|songs)\.",
    r"movie|(?<!line)(?<!line_)(?<!order_)item|title|product|business|recipes|jokes",
]


def table_files(files: list[Member], are_given: bool) -> list[Member]:
    return [each for each in files if are_given or not CLUTTER.search(each.name.lower())]


def rank(member: Member) -> int:
    """The lower, the more its name promises ratings."""
    name = posixpath.basename(member.name.lower())
    return next(at for at, pattern in enumerate(RATINGS) if re.search(pattern, name))


def ratings_files(files: list[Member], wanted: str | None, are_given: bool) -> list[Member]:
    """The files that are equally and most likely to hold the ratings."""
    if wanted is not None:
        return _named(files, wanted.strip())
    if not (files := table_files(files, are_given)):
        raise ReadError.of(
            "not-a-table", "The archive holds no file that could be a table of ratings."
        )
    best = min(map(rank, files))
    return [each for each in files if rank(each) == best]


def titles_files(files: list[Member], ratings: str | None) -> list[Member]:
    """The files that may hold the titles; those beside the ratings come first."""
    patterns = TITLES if ratings else [*TITLES, ""]
    folder, found = posixpath.dirname(ratings or ""), []
    for pattern in patterns:
        for each in table_files(files, are_given=False):
            if each.name != ratings and re.search(pattern, posixpath.basename(each.name.lower())):
                found.append(each)
    return sorted(dict.fromkeys(found), key=lambda each: posixpath.dirname(each.name) != folder)


def _named(files: list[Member], wanted: str) -> list[Member]:
    found = [each for each in files if each.name == wanted]
    found = found or [
        each for each in files if f"/{each.name.lower()}".endswith(f"/{wanted.lower()}")
    ]
    if not found and "+" in wanted:
        return [each for part in wanted.split("+") for each in _named(files, part.strip())]
    if not found:
        raise ReadError.of(
            "no-member",
            f"The archive has no file {quoted(wanted)}; it holds "
            f"{listed([posixpath.basename(each.name) for each in files])}.",
            "Set {member}.",
        )
    return found
