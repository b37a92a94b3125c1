"""Downloads for somebody who is writing the results up."""

from functools import partial

import streamlit as st

from csi_core.methods.works import MOVIELENS
from csi_core.paper.protocol import Reproduction
from csi_core.paper.published import CAVEAT, CITATION
from csi_core.results.findings import Findings
from csi_core.saving import citations, exports
from csi_core.saving.workbook import excel_bytes
from dashboard.controls.downloads import download


def thesis_downloads(comparison: Findings) -> None:
    exported = partial(exports.comparison_bytes, comparison)
    with st.expander("For a thesis or paper"):
        with st.container(horizontal=True):
            download("Table with caption", partial(exported, ".tex", exports.THESIS), "results.tex")
            download("Protocol paragraph", partial(exported, ".txt"), "protocol.txt")
            download("BibTeX", partial(exported, ".bib"), "references.bib")
        st.caption(
            "The table is LaTeX, with significance marks. For a chart as SVG, point at it and "
            "press the camera :material/photo_camera: at its right edge; the HTML report has a "
            "button under each chart, and always a white background."
        )


def paper_downloads(result: Reproduction) -> None:
    source = f"Published: {CITATION}, {result.published.name}."
    about = {"about": [source, result.remark, result.answer(), CAVEAT]}
    methods = [spec.replace(" ", ":").partition(":")[0] for spec in result.cells["method"]]
    data = [MOVIELENS] if result.is_movielens else []
    with st.container(horizontal=True):
        download("CSV", partial(exports.table_bytes, result.cells, ".csv", "paper"), "paper.csv")
        download(
            "Excel", partial(excel_bytes, {"paper": result.cells, "about": about}), "paper.xlsx"
        )
        download("BibTeX", partial(citations.bibtex, methods, *data), "paper.bib")
