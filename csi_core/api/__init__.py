"""The Python interface."""

from csi_core.api.comparison import Comparison, load
from csi_core.api.exploring import explore
from csi_core.api.functions import best, compare, rerun, sweep
from csi_core.api.recommender import Recommender, together
from csi_core.api.runs_table import table
from csi_core.methods.base import Method, Parameter
from csi_core.reading import read_ratings

__all__ = [
    "Comparison",
    "Method",
    "Parameter",
    "Recommender",
    "best",
    "compare",
    "explore",
    "load",
    "read_ratings",
    "rerun",
    "sweep",
    "table",
    "together",
]
