"""Seeing the data."""

from typing import Any

from csi_core.api.inputs import Data, known_settings, warn
from csi_core.compute.progress import Progress
from csi_core.likes.selection import Selection
from csi_core.workflow.exploring import exploring
from csi_core.workflow.requests import Workflow


def explore(
    data: Data = None, *, item: object = None, progress: Progress | bool = False, **selection: Any
) -> dict[str, Any]:
    """The catalogue's taste groups and map, and items that show what CSI changes.

    Args:
        data: a file, data frame, sparse matrix or the result of `read_ratings`; by default the
            demo data.
        item: an ID or a title, to get its matches too.
        progress: True for a bar, or a function of the share done and the expected seconds.
        **selection: `threshold` and the filters, named like the flags of `csi explore`.

    Returns:
        What `csi explore --format json` prints. `agreement` is None if the data is too thin to
        look for groups, and `map` is empty without groups. `map`, `examples` and `matches` are
        lists of rows, which `pandas.DataFrame` takes.

    >>> import csi_core
    >>> found = csi_core.explore("ratings.csv")
    >>> list(found)
    ['agreement', 'map', 'examples']
    """
    work = Workflow(data, warn, progress=progress)
    network = work.experiment(Selection(**known_settings(Selection, selection))).network
    return work.run(exploring(network, item))
