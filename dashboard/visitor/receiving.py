"""Making Streamlit and Starlette treat an upload as docs/hosting.md says."""

import sys
from functools import cache

from starlette.formparsers import MultiPartParser
from streamlit import config
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.typing import UploadedFile

from csi_core.reading import Limits

_OPTION = "server.maxUploadSize"


@cache
def largest_upload_mb() -> int:
    """Also sets the server up. It reads both settings anew for each upload, and none can come
    before a drop zone is drawn, so this holds however the server was started."""
    megabytes = Limits.from_environment().upload_mb
    if config.is_manually_set(_OPTION):
        megabytes = min(megabytes, config.get_option(_OPTION))
    config.set_option(_OPTION, megabytes)
    MultiPartParser.spool_max_size = sys.maxsize  # past this, it writes to a temporary file
    return megabytes


def taken(file: UploadedFile) -> bytes:
    """The content. Streamlit would keep its own copy until long after the tab has gone."""
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    with file:
        return file.getvalue()
