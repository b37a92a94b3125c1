"""Downloads for somebody who is writing the results up."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.results.findings import Findings
from csi_core.saving import exports
from dashboard.controls.downloads import download
from dashboard.controls.fields import kept


def figure_downloads(make: Callable[[str], bytes], name: str) -> None:
    """`make` is given the ending."""
    for label, ending in ("Figure as PDF", ".pdf"), ("SVG", ".svg"), ("PNG", ".png"):
        download(label, partial(make, ending), name + ending)


def thesis_downloads(comparison: Findings) -> None:
    exported = partial(exports.comparison_bytes, comparison)
    with st.expander("For a thesis or paper"):
        metrics = kept(
            st.multiselect,
            "Columns of the table",
            "thesis_metrics",
            [],
            options=list(METRICS),
            format_func=lambda key: METRICS[key].label,
            placeholder="All measures",
        )
        table = partial(exported, ".tex", exports.THESIS, metrics=metrics)
        with st.container(horizontal=True):
            download("LaTeX table", table, "results.tex")
            figure_downloads(exported, "curves")
            download("Protocol paragraph", partial(exported, ".txt"), "protocol.txt")
            download("BibTeX", partial(exported, ".bib"), "references.bib")
        st.caption(
            "The table has a caption and significance marks. The figure shows precision against "
            "recall. Both use the literature's names."
        )
