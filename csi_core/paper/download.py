"""Fetching MovieLens 100K, which may not be redistributed, from GroupLens."""

import hashlib
import http.client
import io
import os
import urllib.request
import zipfile
import zlib
from pathlib import Path

from platformdirs import user_cache_path

from csi_core.errors import CsiError
from csi_core.saving.atomic_files import write_atomically

URL = "https://files.grouplens.org/datasets/movielens/ml-100k.zip"
RATINGS_SHA256 = "06416e597f82b7342361e41163890c81036900f418ad91315590814211dca490"
TERMS = (
    "MovieLens 100K belongs to GroupLens Research at the University of Minnesota, and may be "
    "used for research on these conditions: do not state or imply their endorsement; "
    "acknowledge it in publications (Harper and Konstan 2015, doi:10.1145/2827872); do not "
    "redistribute it without permission; and make no commercial use of it without permission."
)
_LARGEST = 20 * 2**20  # the archive has 5 MB
_TIMEOUT_SECONDS = 20


def source_url() -> str:
    return os.environ.get("CSI_ML100K_URL") or URL


def cache_file() -> Path:
    return Path(os.environ.get("CSI_CACHE_DIR") or user_cache_path("csi-lab")) / "ml-100k.zip"


def cached() -> Path | None:
    path = cache_file()
    return path if path.is_file() and _is_genuine(path.read_bytes()) else None


def manual_way() -> str:
    return f"Fetch {URL} with a browser, then run: csi paper ml-100k.zip"


def download() -> Path:
    """Call this only after the user has seen TERMS and agreed."""
    try:
        with urllib.request.urlopen(source_url(), timeout=_TIMEOUT_SECONDS) as response:
            content = response.read(_LARGEST)
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise CsiError(f"The download failed ({reason}). {manual_way()}") from error
    if not _is_genuine(content):
        raise CsiError(f"The download fails its checksum, so it was not kept. {manual_way()}")
    path = cache_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CsiError(
            f"Cannot make the cache folder: {error.strerror}. Set CSI_CACHE_DIR."
        ) from error
    write_atomically(path, content)
    return path


def _is_genuine(content: bytes) -> bool:
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            archive.open("ml-100k/u.data") as file,
        ):
            return hashlib.sha256(file.read(_LARGEST)).hexdigest() == RATINGS_SHA256
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
        return False
