"""A folder that holds one whole split. Files of two splits would leak test rows into training."""

import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from csi_core.errors import CsiError
from csi_core.saving.atomic_files import tidy_if_terminated, write_atomically

_NAME, _HEADER = (
    re.compile(r"(train|test)-\d+\.csv"),
    re.compile(rb"user,item(,rating)?(,time)?\r\n"),
)


def split_in(folder: Path) -> list[Path]:
    """The files that an earlier split left, known by their names and their headers."""
    named = (path for path in sorted(folder.iterdir()) if _NAME.fullmatch(path.name))
    return [path for path in named if path.is_file() and _is_ours(path)]


@tidy_if_terminated()
def replace_split(folder: Path, files: Iterable[tuple[str, bytes]], earlier: list[Path]) -> None:
    """The earlier split stays until all of the new one is written, and goes before any of it is
    put in its place. So even a killed process leaves no mixture."""
    waiting = folder / ".split.partial"
    try:
        shutil.rmtree(waiting, ignore_errors=True)
        waiting.mkdir()
        for name, content in files:
            write_atomically(waiting / name, content)
        try:
            _swap(folder, waiting, earlier)
        except (KeyboardInterrupt, SystemExit):  # half of it would leave no split at all
            _swap(folder, waiting, earlier)
            raise
    except OSError as error:
        raise CsiError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(waiting, ignore_errors=True)


def _swap(folder: Path, waiting: Path, earlier: list[Path]) -> None:
    names = os.listdir(waiting)
    for name in (name for name in names if (folder / name).exists()):
        shutil.copymode(folder / name, waiting / name)
    for path in (*earlier, *(folder / name for name in names)):
        path.unlink(missing_ok=True)
    for name in names:
        os.replace(waiting / name, folder / name)


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return _HEADER.match(file.read(30)) is not None
