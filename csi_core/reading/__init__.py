"""Files to `Ratings`, in five stages: unpack, decode, find the table, name the columns, clean."""

from csi_core.reading.options import Limits, ReadOptions
from csi_core.reading.reader import read_ratings, read_titles

__all__ = ["Limits", "ReadOptions", "read_ratings", "read_titles"]
