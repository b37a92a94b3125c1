import csv
import io
import tempfile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from csi_core import CsiError, compare
from csi_core.results.tables import TABLES
from csi_core.saving import exports, latex, workbook
from tests.helpers import MARKUP_ITEMS, MARKUP_USERS, markup_frame


@pytest.fixture(scope="module")
def comparison():
    return compare(markup_frame(), methods=["grm", "csi"], length=2, test_fraction=0.3)


def test_csv_defuses_formulas_but_not_numbers():
    table = {
        "id": ["=1+1", "@a", "-2+3", "+A1", "-5", "a\r=b", "007"],
        "x": [-0.5, 1, None] + [0] * 4,
    }
    ids, numbers = zip(
        *csv.reader(io.StringIO("".join(exports.csv_lines(table)), newline="")), strict=True
    )
    assert ids[1:] == ("'=1+1", "'@a", "'-2+3", "'+A1", "-5", "a\r=b", "007")
    assert numbers[1:4] == ("-0.5", "1", "")


def test_csv_tells_excel_about_accents():
    assert exports.table_bytes({"id": ["é"]}, ".csv", "t") == b"\xef\xbb\xbfid\n\xc3\xa9\n"


def test_excel_keeps_text_as_text_and_numbers_as_numbers(comparison, tmp_path):
    comparison.export(tmp_path / "out.XLSX")
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.XLSX").read_bytes()))
    assert book.sheetnames == [*list(TABLES)[:7], "about", "by_history"]
    users = book["per_user"]["B"][1:]
    assert {(cell.value, cell.data_type) for cell in users} == {(u, "s") for u in MARKUP_USERS}
    assert book["table"]["B2"].value == pytest.approx(comparison.table().iloc[0, 0])


def test_a_long_table_goes_on_in_the_next_sheet(monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 2)
    book = openpyxl.load_workbook(io.BytesIO(workbook.excel_bytes({"t": {"x": [1, 2, 3]}})))
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["x", 1, 2], ["x", 3]]


def test_excel_tells_its_progress_and_leaves_no_file_when_it_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(workbook, "_CELLS_PER_REPORT", 4)
    sheets, shares = {"t": {"x": [1] * 8, "y": ["a"] * 8}}, []
    workbook.excel_bytes(sheets, lambda done, _: shares.append(done))
    assert shares == pytest.approx([0.85 * quarters / 4 for quarters in (1, 2, 3, 4)])

    def stop(done, seconds):
        assert any(tmp_path.glob("*/*"))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workbook.excel_bytes(sheets, stop)
    assert not any(tmp_path.iterdir())


def test_excel_refuses_more_columns_than_it_holds():
    with pytest.raises(CsiError, match="holds 16,384 columns, not 16,385"):
        workbook.excel_bytes({"t": {str(column): [] for column in range(16_385)}})


def sheets_of(table):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook.excel_bytes({"t": table})))
    return {name: book.get_sheet_by_name(name).to_python()[1:] for name in book.sheet_names}


def test_excel_keeps_text_that_looks_like_its_own_markup():
    texts = ["<r>", "<r>a&b<c</r>", "<r>\x1b</r>", "<r>_x0041_", " a\rb ", "x" * 32_767]
    assert sheets_of({"id": texts}) == {"t": [[text] for text in texts]}


@pytest.mark.parametrize("text", ["x" * 32_768, "<r>" + "y" * 70_000, "😀" * 16_384], ids=len)
def test_excel_keeps_text_that_is_too_long_for_a_cell(text):
    sheets = sheets_of({"id": [text + "a", text, text]})
    assert "number 2 on the sheet long_text" in sheets["t"][2][0]
    assert "".join(piece for number, piece in sheets["long_text"] if number == 2) == text


def test_latex_escapes_text():
    lines = latex.latex_text({"a_b": MARKUP_ITEMS[3:6], "x": [-0.25, 3e-9, None]}).splitlines()
    assert lines[2] == r"a\_b & x \\"
    assert lines[4:7] == [
        r"\$x\$ \textbackslash{}input\{y\} & $-0.25$ \\",
        r"{-}2+3 & $3\times10^{-9}$ \\",
        r"{[}a{]}\textasciitilde{}\textasciicircum{}\textbar{} & -- \\",
    ]


def test_latex_marks_the_best(comparison):
    lowest = comparison.table()["ranking_score"].min()
    assert rf"\mathbf{{{lowest:.4f}}} \pm" in latex.latex_summary(comparison)


def test_an_unknown_ending_or_table_is_refused(comparison, tmp_path):
    with pytest.raises(CsiError, match="must end in"):
        comparison.export(tmp_path / "out.doc")
    with pytest.raises(CsiError, match="no table"):
        comparison.export(tmp_path / "out.csv", "users")
