"""Fetching MovieLens 100K, which may not be redistributed, from GroupLens."""

import hashlib
import io
import os
import threading
import time
import zipfile
import zlib
from concurrent.futures import wait
from functools import partial
from pathlib import Path

from platformdirs import user_cache_path

from csi_core.compute.progress import Progress, silent
from csi_core.compute.workers import POLL_SECONDS, in_background
from csi_core.errors import CsiError
from csi_core.notices import Notice
from csi_core.saving.atomic_files import write_atomically

URL = "https://files.grouplens.org/datasets/movielens/ml-100k.zip"
RATINGS_SHA256 = "06416e597f82b7342361e41163890c81036900f418ad91315590814211dca490"
TERMS = (
    "MovieLens 100K belongs to GroupLens Research at the University of Minnesota, and may be "
    "used for research on these conditions: do not state or imply their endorsement; "
    "acknowledge it in publications (Harper and Konstan 2015, doi:10.1145/2827872); do not "
    "redistribute it without permission; and make no commercial use of it without permission."
)
_USUAL_SIZE, _LARGEST = 5 * 10**6, 20 * 2**20
_SILENT_SECONDS, _LONGEST_SECONDS = 20, 300


def source_url() -> str:
    return os.environ.get("CSI_ML100K_URL") or URL


def cache_file() -> Path:
    return Path(os.environ.get("CSI_CACHE_DIR") or user_cache_path("csi-lab")) / "ml-100k.zip"


def cached() -> Path | None:
    path = cache_file()
    return path if path.is_file() and _is_genuine(path.read_bytes()) else None


def download(progress: Progress = silent) -> Path:
    """Call this only after the user has seen TERMS and agreed. What `progress` raises stops it."""
    from http.client import HTTPException  # the network's modules would slow every command

    received, given_up = bytearray(), threading.Event()
    fetched = in_background(partial(_fetch, received, given_up))
    deadline = time.monotonic() + _LONGEST_SECONDS
    try:
        while not wait([fetched], POLL_SECONDS).done:
            progress(min(len(received) / _USUAL_SIZE, 1), 0)
            if time.monotonic() > deadline:
                raise TimeoutError("it took too long")
        fetched.result()
    except (OSError, ValueError, HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise failure(f"The download failed ({reason}).") from error
    finally:
        given_up.set()
    if not _is_genuine(content := bytes(received)):
        raise failure("The download fails its checksum, so it was not kept.")
    path = cache_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CsiError(
            f"Cannot make the cache folder: {error.strerror}. Set CSI_CACHE_DIR."
        ) from error
    write_atomically(path, content)
    return path


def failure(cause: str) -> CsiError:
    remedy = "Fetch {url} with a browser, then run: csi paper ml-100k.zip"
    return CsiError(Notice("not-downloaded", cause, remedy, url=URL))


def _fetch(received: bytearray, given_up: threading.Event) -> None:
    from urllib.request import urlopen

    with urlopen(source_url(), timeout=_SILENT_SECONDS) as response:
        while (
            len(received) < _LARGEST and not given_up.is_set() and (piece := response.read1(2**16))
        ):
            received += piece


def _is_genuine(content: bytes) -> bool:
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            archive.open("ml-100k/u.data") as file,
        ):
            return hashlib.sha256(file.read(_LARGEST)).hexdigest() == RATINGS_SHA256
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
        return False
