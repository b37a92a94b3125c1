"""Writing a file whole or not at all."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from csi_core.errors import CsiError


def check_writable(path: str | os.PathLike[str]) -> None:
    """For use before a long run, so that its result is not lost to a typing mistake."""
    target = Path(path)
    try:
        if target.is_dir():
            raise CsiError(f"Cannot write {target}: it is a folder.")
        if target.exists() and not target.is_file():
            raise CsiError(f"Cannot write {target}: it is not an ordinary file.")
        if not target.parent.is_dir():
            raise CsiError(f"Cannot write {target}: there is no folder {target.parent}.")
    except OSError as error:
        raise CsiError(f"Cannot write {target}: {error.strerror}.") from error
    if not os.access(target.parent, os.W_OK):
        raise CsiError(f"Cannot write {target}: the folder is read-only.")


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """A failure or Ctrl-C leaves the earlier file as it was, and no partial one."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        mode = 0o600 if target.exists() else 0o666  # never more open than what it replaces
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            _inherit_access(partial, target)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise CsiError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        partial.unlink(missing_ok=True)


def _inherit_access(new: Path, earlier: Path) -> None:
    with suppress(FileNotFoundError):
        status = earlier.stat()
        if hasattr(os, "chown"):
            for owner, group in (-1, status.st_gid), (status.st_uid, -1):
                with suppress(OSError):  # not everyone may give a file away
                    os.chown(new, owner, group)
        if new.stat().st_mode != status.st_mode:  # some file systems have one mode, and no chmod
            new.chmod(stat.S_IMODE(status.st_mode))
