"""Errors whose message is written for the user, and shown without a traceback."""


class CsiError(ValueError):
    """The input or a setting cannot be used; the message names the cause."""


class ReadError(CsiError):
    """A file cannot be read as ratings or titles."""
