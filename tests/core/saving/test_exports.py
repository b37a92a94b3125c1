import csv
import io

import openpyxl
import pytest

from csi_core import CsiError, compare
from csi_core.results.tables import TABLES
from csi_core.saving import exports
from tests.helpers import MARKUP_ITEMS, MARKUP_USERS, markup_frame


@pytest.fixture(scope="module")
def comparison():
    return compare(markup_frame(), methods=["grm", "csi"], length=2, test_fraction=0.3)


def test_csv_defuses_formulas_but_not_numbers():
    table = {
        "id": ["=1+1", "@a", "-2+3", "+A1", "-5", "a\r=b", "007"],
        "x": [-0.5, 1, None] + [0] * 4,
    }
    ids, numbers = zip(*csv.reader(io.StringIO(exports.csv_text(table), newline="")), strict=True)
    assert ids[1:] == ("'=1+1", "'@a", "'-2+3", "'+A1", "-5", "a\r=b", "007")
    assert numbers[1:4] == ("-0.5", "1", "")


def test_csv_tells_excel_about_accents():
    assert exports.table_bytes({"id": ["é"]}, ".csv", "t") == b"\xef\xbb\xbfid\n\xc3\xa9\n"


def test_excel_keeps_text_as_text_and_numbers_as_numbers(comparison, tmp_path):
    comparison.export(tmp_path / "out.XLSX")
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.XLSX").read_bytes()))
    assert book.sheetnames == [*TABLES, "about"]
    users = book["per_user"]["B"][1:]
    assert {(cell.value, cell.data_type) for cell in users} == {(u, "s") for u in MARKUP_USERS}
    assert book["table"]["B2"].value == pytest.approx(comparison.table().iloc[0, 0])


def test_a_long_table_goes_on_in_the_next_sheet(monkeypatch):
    monkeypatch.setattr(exports, "_SHEET_ROWS", 2)
    book = openpyxl.load_workbook(io.BytesIO(exports.excel_bytes({"t": {"x": [1, 2, 3]}})))
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["x", 1, 2], ["x", 3]]


def test_latex_escapes_text():
    lines = exports.latex_text({"a_b": MARKUP_ITEMS[3:6], "x": [-0.25, 3e-9, None]}).splitlines()
    assert lines[2] == r"a\_b & x \\"
    assert lines[4:7] == [
        r"\$x\$ \textbackslash{}input\{y\} & $-0.25$ \\",
        r"{-}2+3 & $3\times10^{-9}$ \\",
        r"{[}a{]}\textasciitilde{}\textasciicircum{}\textbar{} & -- \\",
    ]


def test_latex_marks_the_best(comparison):
    lowest = comparison.table()["ranking_score"].min()
    assert rf"\mathbf{{{lowest:.4f}}} \pm" in exports.latex_summary(comparison)


def test_an_unknown_ending_or_table_is_refused(comparison, tmp_path):
    with pytest.raises(CsiError, match="must end in"):
        comparison.export(tmp_path / "out.pdf")
    with pytest.raises(CsiError, match="no table"):
        comparison.export(tmp_path / "out.csv", "users")
