import re
import struct

import pytest

from csi_core.reading.formats.sheets.area import cell_name, column_number
from tests.core.reading.files import edited, ods, ods_cell, ods_row, xls, xlsb, xlsx

HEADER = ("user", "item", "rating")
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setenv("CSI_MAX_MEMORY_GB", "0.2")


def stray_in_ods(table, name):
    letters, row = re.fullmatch(r"(\D+)(\d+)", name).groups()
    gap = ods_row(ods_cell(repeats=1024), repeats=int(row) - len(table) - 1)
    column = column_number(letters.encode())
    return ods(table, gap + ods_row(ods_cell(repeats=column) * bool(column), ods_cell("oops")))


def stray_in_xlsx(table, name):
    return xlsx(table, **{name: "oops"})


@pytest.mark.parametrize(
    ("cell", "name"), [((0, 0), "A1"), ((8, 26), "AA9"), ((1048575, 16383), "XFD1048576")]
)
def test_cells_are_named_as_a_spreadsheet_does(cell, name):
    assert cell_name(cell) == name
    assert column_number(name.rstrip("0123456789").encode()) == cell[1]


@pytest.mark.parametrize("write", [stray_in_xlsx, stray_in_ods])
@pytest.mark.parametrize("name", ["BK1048576", "XFD1048576", "A1048576", "XFD40"])
@pytest.mark.parametrize("top", [[HEADER], []], ids=["header", "no header"])
def test_a_table_is_read_and_its_stray_cell_named(read, triples, rows, write, name, top):
    data = write([*top, *rows], name)
    assert triples(data) == rows
    report = read(data).report
    assert any(f"cell {name} " in warning for warning in report.warnings)
    assert [group.lines for group in report.skipped] == [(int(re.sub(r"\D", "", name)),)]


def test_a_stray_cell_beside_the_table(read, triples, rows):
    data = xlsx([HEADER, *rows], XFD3="oops")
    assert triples(data) == rows
    assert any("XFD3" in warning for warning in read(data).report.warnings)


def test_a_far_row_of_ratings_counts(triples, rows):
    data = xlsx([HEADER, *rows], A900000="z", B900000="m1", C900000=2)
    assert triples(data) == [*rows, ("z", "m1", 2)]


def test_merged_cells_keep_their_rows_beside_a_stray_cell(triples):
    table = [[], HEADER, [], ["a", "x", 1], [None, "y", 2], ["b", "x", 3], [None, "y", 4]]
    data = xlsx(table, merged=["A4:A5", "A6:A7"], BK1048576="oops")
    assert triples(data) == [("a", "x", 1), ("a", "y", 2), ("b", "x", 3), ("b", "y", 4)]


def test_cells_that_do_not_state_their_place(triples, rows):
    data = edited(xlsx([HEADER, *rows]), SHEET, lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert triples(data) == rows


def test_cells_scattered_over_a_whole_sheet_are_named(refusal):
    diagonal = {cell_name((at * 500, at * 8)): 1 for at in range(1500)}
    message = refusal(xlsx([], **diagonal))
    assert cell_name((749500, 11992)) in message
    assert "CSI_MAX_MEMORY_GB" in message


@pytest.mark.parametrize("write", [xls, xlsb])
def test_binary_workbooks(triples, rows, write):
    assert triples(write([HEADER, *rows])) == rows


def test_a_far_cell_in_a_binary_workbook(triples, refusal, rows):
    assert triples(xls([HEADER, *rows], far=(9999, 62))) == rows
    assert "IV65536" in refusal(xls([HEADER, *rows], far=(65535, 255)))
    last_row = struct.pack("<BBI", 0, 17, len(rows))
    moved = edited(
        xlsb([HEADER, *rows[:-1], [""] * 63]),
        "xl/worksheets/sheet1.bin",
        lambda sheet: sheet.replace(last_row, struct.pack("<BBI", 0, 17, 1048575)),
    )
    assert "BK1048576" in refusal(moved)


def test_what_an_opendocument_cell_holds(triples):
    def row(user, item, time):
        shown = '<table:table-cell office:value="4.5"><text:p>5 stars</text:p></table:table-cell>'
        day = f'<table:table-cell office:date-value="2024-01-0{time}"/>'
        return ods_row(user, f"<table:table-cell>{item}</table:table-cell>", shown, day)

    tall = '<table:table-cell table:number-rows-spanned="2" office:value="12.0"/>'
    remark = "<office:annotation><text:p>check this</text:p></office:annotation>"
    spaced = '<text:p>Toy<text:s text:c="2"/><text:span>Story</text:span> &amp; co</text:p>'
    body = row(tall, remark + "<text:p>Up</text:p>", 1)
    body += row("<table:covered-table-cell/>", spaced, 2)
    expected = [("12", "Toy  Story & co", 4.5), ("12", "Up", 4.5)]
    assert triples(ods([(*HEADER, "date")], body)) == expected


def test_repeated_opendocument_cells_and_rows(read, triples):
    body = ods_row(ods_cell(7, repeats=2), ods_cell(3), repeats=3)
    data = ods([HEADER], body + ods_row(ods_cell(repeats=16384), repeats=1048572))
    assert triples(data) == [("7", "7", 3)]
    assert read(data).report.repeated == 2


def test_a_hidden_opendocument_sheet_is_read_on_request(triples, rows):
    style = (
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    )
    body = "".join(ods_row(*map(ods_cell, row)) for row in [HEADER, *rows[1:]])
    hidden = f'<table:table table:name="Old" table:style-name="h">{body}</table:table>'
    data = ods([HEADER, *rows], before=style + hidden)
    assert (triples(data), triples(data, sheet="Old")) == (rows, rows[1:])
