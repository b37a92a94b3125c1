"""Downloads for somebody who is writing the results up."""

from functools import partial

import streamlit as st

from csi_core.evaluation.metrics import METRICS
from csi_core.results.findings import Findings
from csi_core.saving import exports
from dashboard.controls.downloads import download
from dashboard.controls.fields import kept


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
            download("Figure as PDF", partial(exported, ".pdf"), "curves.pdf")
            download("Protocol paragraph", partial(exported, ".txt"), "protocol.txt")
            download("BibTeX", partial(exported, ".bib"), "references.bib")
        st.caption(
            "The table has a caption and significance marks. The figure shows precision against "
            "recall. Both use the literature's names."
        )
