"""What the runs of all visitors share: the queue and the cluster."""

import os
from typing import Any

import streamlit as st

from csi_core.machine import memory_limit, number_from_environment
from csi_core.workflow.comparisons import connect
from dashboard.session.background import Gate


@st.cache_resource(show_spinner=False, max_entries=2)
def gate(heavy: bool) -> Gate:
    """Light runs have a queue of their own, so that they never wait for a long one."""
    runs = max(1, int(number_from_environment("CSI_MAX_RUNS") or 2))
    return Gate(runs if heavy else runs + 2, memory_limit())


def cluster_client() -> Any:
    """The Dask client that CSI_SCHEDULER asks for, or None."""
    address = os.environ.get("CSI_SCHEDULER")
    return _connection(address)[0] if address else None


@st.cache_resource(
    show_spinner=False, max_entries=1, validate=lambda held: held[0].status == "running"
)
def _connection(address: str) -> tuple[Any]:
    """In a tuple, because Streamlit will not cache anything awaitable, as a client is."""
    return (connect(address),)
