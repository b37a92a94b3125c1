"""Files to `Ratings`, with a folder for each stage and the values between them at the top."""

from csi_core.reading.estimate import reading_bytes
from csi_core.reading.guard import guarded
from csi_core.reading.limits import Limits
from csi_core.reading.options import ReadOptions
from csi_core.reading.reader import read_ratings, read_titles

__all__ = ["Limits", "ReadOptions", "guarded", "read_ratings", "read_titles", "reading_bytes"]
