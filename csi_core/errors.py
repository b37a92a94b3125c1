"""Errors whose message is written for the user, and shown without a traceback."""

from typing import Self

from csi_core.notices import Notice


class CsiError(ValueError):
    """The input or a setting cannot be used. The message names the cause.

    >>> try:
    ...     csi_core.compare("ratings.csv", seeds=[])
    ... except csi_core.CsiError as error:
    ...     print(error)
    Give at least one seed.
    """

    @classmethod
    def of(cls, code: str, cause: str, remedy: str = "", **values: object) -> Self:
        """The error for a `Notice`, whose arguments these are."""
        return cls(Notice(code, cause, remedy, **values))


class ReadError(CsiError):
    """A file cannot be read as ratings or titles."""
