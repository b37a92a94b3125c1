"""Writing a file whole or not at all."""

import os
import secrets
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from csi_core.errors import CsiError


def real_path(path: str | os.PathLike[str]) -> Path:
    """The file that `path` means, after `~` and links."""
    return Path(os.path.realpath(os.path.expanduser(path)))


def check_writable(path: str | os.PathLike[str]) -> None:
    """For use before a long run, so that its result is not lost to a typing mistake."""
    try:
        obstacle = _obstacle(Path(os.path.expanduser(path)))
    except OSError as error:
        obstacle = error.strerror
    if obstacle:
        raise CsiError(f"Cannot write {path}: {obstacle}.")


def _obstacle(target: Path) -> str | None:
    if target.is_dir():
        return "it is a folder"
    if target.exists():
        if not target.is_file():
            return "it is not an ordinary file"
        # Replacing a file asks only its folder. And root has access even to a protected one.
        if not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            return "it is write-protected"
    folder = real_path(target).parent
    if not folder.is_dir():
        return f"there is no folder {folder}"
    return None if os.access(folder, os.W_OK) else "the folder is read-only"


@contextmanager
def tidy_if_terminated() -> Iterator[None]:
    """For work with temporary files. A signal to terminate would end the process on the spot.
    Here it first unwinds the work, so that they are removed, and is then obeyed."""
    known = (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
    is_main, received = threading.current_thread() is threading.main_thread(), list[int]()
    fatal = [each for each in known if is_main and signal.getsignal(each) == signal.SIG_DFL]

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second one must not break off the tidying
            raise SystemExit(128 + number)

    try:
        for each in fatal:
            signal.signal(each, unwind)
        yield
    finally:
        for each in fatal:
            signal.signal(each, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@tidy_if_terminated()
def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """A failure, Ctrl-C or termination leaves the earlier file as it was, and no partial one."""
    check_writable(path)
    target = real_path(path)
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
