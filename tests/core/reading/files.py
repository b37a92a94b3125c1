"""Files of each form, written in memory."""

import io
import sqlite3
import struct
import tarfile
import warnings
import zipfile
from contextlib import closing
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.feather
import scipy.io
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


def xlsb(rows):
    def record(kind, content=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind | 128, kind >> 7])) + (
            bytes([len(content)]) + content
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    cells = b"".join(
        record(0, struct.pack("<I13x", at))
        + b"".join(
            record(6, struct.pack("<I4x", column) + wide(str(value)))
            for column, value in enumerate(row)
        )
        for at, row in enumerate(rows)
    )
    extent = struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)
    book = record(156, bytes(8) + wide("rId1") + wide("S")) + record(144) + record(132)
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zip_of(
        {
            "_rels/.rels": link.format(kinds + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link.format(kinds + "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(148, extent) + record(145) + cells + record(146),
        }
    )


def xls(rows, far=None):
    """Records in a compound file of one stream. `far` is the row and column of one more cell."""

    def record(kind, content=b""):
        return struct.pack("<2H", kind, len(content)) + content

    def label(row, column, value):
        text = str(value).encode("utf-16-le")
        return record(0x204, struct.pack("<4HB", row, column, 0, len(text) // 2, 1) + text)

    def entry(name, kind, child, start, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", name, len(name), kind, 1, -1, -1, child, start, size)

    cells = [(at, column, value) for at, row in enumerate(rows) for column, value in enumerate(row)]
    cells += [(*far, "oops")] if far else []
    extent = struct.pack("<2I3H", 0, cells[-1][0] + 1, 0, max(c[1] for c in cells) + 1, 0)
    book, sheet = (record(0x809, struct.pack("<2H12x", 0x600, kind)) for kind in (5, 16))
    book += record(0x85, struct.pack("<I4B", len(book) + 17, 0, 0, 1, 0) + b"S") + record(10)
    sheet += record(0x200, extent) + b"".join(label(*cell) for cell in cells) + record(10)
    sectors = max(8, len(book + sheet) // 512 + 1)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 512 * sectors)
    start = header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0")
    return start + (book + sheet).ljust(512 * sectors, b"\0")


def tar_of(name, content):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as tar:
        entry = tarfile.TarInfo(name)
        entry.size = len(content)
        tar.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def feather_1(table):
    with warnings.catch_warnings(action="ignore"):
        pyarrow.feather.write_feather(table, buffer := io.BytesIO(), version=1)
    return buffer.getvalue()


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


def sqlite(frames, script=""):
    with closing(sqlite3.connect(":memory:")) as database:
        for name, frame in frames.items():
            frame.to_sql(name, database, index=False)
        database.executescript(script)
        return database.serialize()


def matlab(variables, **how):
    scipy.io.savemat(buffer := io.BytesIO(), variables, **how)
    data = buffer.getvalue()
    return data if how.get("format") == "4" else b"MATLAB 5.0 MAT-file".ljust(116) + data[116:]
