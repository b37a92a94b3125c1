"""Files of each form, written in memory."""

import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pyarrow as pa
import scipy.sparse


def zip_of(files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def parts_of(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(data, name, change):
    """A zip file with one of its files changed."""
    parts = parts_of(data)
    changed = change(parts[name])
    assert changed != parts[name]
    return zip_of(parts | {name: changed})


def xlsx(rows, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for name, value in cells.items():
        book.active[name] = value
    for span in merged:
        book.active.merged_cells.add(span)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods_cell(value="", repeats=1):
    cell = f'<table:table-cell table:number-columns-repeated="{repeats}"'
    if isinstance(value, str):
        text = f"<text:p>{escape(value)}</text:p>" if value else ""
        return f'{cell} office:value-type="string">{text}</table:table-cell>'
    return f'{cell} office:value-type="float" office:value="{value}"/>'


def ods_row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{start}{''.join(cells)}</table:table-row>"


def ods(rows, more="", before=""):
    """One sheet of `rows`, with `more` XML in it and other XML `before` it."""
    body = "".join(ods_row(*map(ods_cell, row)) for row in rows) + more
    sheet = f'<table:table table:name="S">{body}</table:table>'
    return zip_of(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:body>{before}{sheet}</office:body>",
        }
    )


def arrow(table, compression=None, writer=pa.ipc.new_file):
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with writer(buffer := io.BytesIO(), table.schema, options=options) as file:
        file.write_table(table)
    return buffer.getvalue()


def npz(matrix=None, **arrays):
    """A matrix as SciPy saves it, with any of its arrays replaced."""
    saved = {}
    if matrix is not None:
        scipy.sparse.save_npz(buffer := io.BytesIO(), matrix)
        saved = dict(np.load(io.BytesIO(buffer.getvalue())))
    np.savez(buffer := io.BytesIO(), **saved | arrays)
    return zip_of(parts_of(buffer.getvalue()))
