"""Writing a file whole or not at all."""

import os
import secrets
from pathlib import Path

from csi_core.errors import CsiError


def check_writable(path: str | os.PathLike[str]) -> None:
    """For use before a long run, so that its result is not lost to a typing mistake."""
    target = Path(path)
    if target.is_dir():
        raise CsiError(f"Cannot write {target}: it is a folder.")
    if not target.parent.is_dir():
        raise CsiError(f"Cannot write {target}: there is no folder {target.parent}.")
    if not os.access(target.parent, os.W_OK):
        raise CsiError(f"Cannot write {target}: the folder is read-only.")


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """A failure or Ctrl-C leaves the earlier file as it was, and no partial one."""
    check_writable(path)
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise CsiError(f"Cannot write {path}: it is not an ordinary file.")
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise CsiError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        partial.unlink(missing_ok=True)
