"""Methods of one's own from Python files, which join the registry.

Loading a file runs it. So only the command line that starts the program may name one, and never an
upload, a link or a saved comparison.
"""

import os
import runpy
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import cast

from csi_core.errors import CsiError
from csi_core.methods import METHODS
from csi_core.methods.base import Method

BUILT_IN = frozenset(METHODS)
PLUGIN_FILES: dict[str, str] = {}  # a plugin's method → the name of its file


@contextmanager
def plugged_in(paths: Iterable[str]) -> Iterator[None]:
    """Meanwhile the registry also has every `Method` at the top level of these files."""
    registry, search_path = cast(dict[str, Method], METHODS), list(sys.path)
    try:
        for path in dict.fromkeys(Path(os.path.expanduser(path)).resolve() for path in paths):
            for method in _methods_in(path):
                if method.key in registry:
                    owner = PLUGIN_FILES.get(method.key, "CSI Lab")
                    raise CsiError(
                        f"{owner} already has a method called {method.key}. Give the one in "
                        f"{path.name} another name."
                    )
                family = method.family._replace(name=method.family.name or method.key)
                registry[method.key] = replace(method, family=family, allows_repeats=True)
                PLUGIN_FILES[method.key] = path.name
        yield
    finally:
        sys.path[:] = search_path
        while PLUGIN_FILES:
            del registry[PLUGIN_FILES.popitem()[0]]


def _methods_in(path: Path) -> list[Method]:
    if not path.is_file():
        raise CsiError(f"There is no plugin file {path}.")
    sys.path.append(str(path.parent))  # for the modules beside it
    try:
        # No module of this name stays imported, so Dask sends its functions as code.
        names = runpy.run_path(str(path), run_name="csi_plugin")
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f" at line {lines[-1]}" if lines else ""
        raise CsiError(
            f"The plugin {path.name} failed{where}: {type(error).__name__}: {error}"
        ) from error
    found = {id(value): value for value in names.values() if isinstance(value, Method)}
    if own := [method for method in found.values() if METHODS.get(method.key) is not method]:
        return own
    raise CsiError(
        f"The plugin {path.name} defines no method. It needs a line such as "
        'mine = csi_core.Method("mine", fit), outside any function.'
    )
