"""Small files that unfold to more than a gigabyte, each made without that memory."""

import gzip
import io
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.sparse

from tests.core.reading.files import (
    arrow,
    edited,
    npz,
    ods,
    ods_cell,
    ods_row,
    parts_of,
    xlsx,
    zip_of,
)

TABLE = [("user", "item", "rating"), *((f"u{n // 6}", f"m{n % 11}", n % 5 + 1) for n in range(120))]
MILLION, LONG = 10**6, "x" * 30_000
SHEET = "xl/worksheets/sheet1.xml"


def packed(start, piece, times, end=b""):
    """Compressed streams may follow one another."""
    return gzip.compress(start) + gzip.compress(piece) * times + gzip.compress(end)


def rows_80_million():
    return packed(b"user,item,rating\n", b"1,2,3\n" * 100_000, 800, b"\n")


def parquet(table, times=1, **options):
    with pq.ParquetWriter(
        buffer := io.BytesIO(), table.schema, compression="zstd", **options
    ) as file:
        for _ in range(times):
            file.write_table(table)
    return buffer.getvalue()


def ones(count):
    return pa.table({"user": np.ones(count, np.int8), "item": np.ones(count, np.int8)})


def one_long_text(count):
    items = pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [LONG])
    return pa.table({"user": np.arange(count) // 2, "item": items})


def long_texts_as_differences():
    table = pa.table({"user": range(1000), "item": [LONG] * 1000})
    return parquet(table, 50, use_dictionary=False, column_encoding={"item": "DELTA_BYTE_ARRAY"})


def lists_of_nothing():
    lists = pa.LargeListArray.from_arrays([0, 10**9, 2 * 10**9], pa.nulls(2 * 10**9))
    return arrow(pa.table({"user": [1, 2], "item": lists}))


def large_member(name, piece, times):
    with (
        zipfile.ZipFile(
            buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open(name, "w") as member,
    ):
        for _ in range(times):
            member.write(piece)
    return buffer.getvalue()


def matrix_of_many_entries():
    count = 30 * MILLION
    matrix = scipy.sparse.dia_array(([[1]], [0]), (1, 1))
    return npz(matrix, shape=[count, count], data=np.ones((1, count), np.int8))


def shared_text():
    def more_rows(xml):
        rows = (b'<row><c r="A%d" t="s"><v>0</v></c></row>' % at for at in range(2, 60_000))
        return xml.replace(b"</sheetData>", b"".join(rows) + b"</sheetData>")

    data = edited(xlsx([[1]]), SHEET, more_rows)
    return with_texts(data, f"<sst><si><t>{LONG}</t></si></sst>")


def with_texts(data, xml):
    return zip_of(parts_of(data) | {"xl/sharedStrings.xml": xml})


def merged_long_text():
    def more_rows(xml):
        rows = (b'<row><c r="B%d"><v>1</v></c></row>' % at for at in range(2, 60_000))
        return xml.replace(b"</sheetData>", b"".join(rows) + b"</sheetData>")

    return edited(xlsx([[LONG, 1]], merged=["A1:A60000"]), SHEET, more_rows)


def unplaced_far_cell():
    far = b'<row r="1048576">' + b"<c/>" * 2000 + b"<c><v>1</v></c></row></sheetData>"
    return edited(xlsx(TABLE), SHEET, lambda xml: xml.replace(b"</sheetData>", far))


def wide(users, items, name=b"u"):
    top = b"user," + b",".join(b"m%d" % item for item in range(items)) + b"\n"
    cells = b",1,2,3,4,5" * (items // 5) + b"\n"
    return gzip.compress(top + b"".join(b"%s%d%s" % (name, at, cells) for at in range(users)), 1)


def json_outer_fields():
    outer = b"".join(b'"f%d":0,' % at for at in range(10_000))
    return b'[{"user":1,' + outer + b'"items":[' + b"1," * 20_000 + b"1]}]"


FILES = {
    "gzip of 80 million rows": rows_80_million,
    "gzip of 9 million rows": lambda: packed(b"user,item,rating\n", b"1,2,3\n" * MILLION, 9),
    "gzip of empty lines": lambda: packed(b"user,item\n1,2\n", b"\n" * MILLION, 200),
    "gzip of empty cells": lambda: packed(b"user,item\n1,2\n", b"," * MILLION + b"\n", 150),
    "JSON of empty lists": lambda: packed(b"[", b"[]," * MILLION, 30, b"[]]"),
    "JSON lines of empty lists": lambda: packed(b"", b"[]\n" * MILLION, 30),
    "JSON with many outer fields": json_outer_fields,
    "wide table": lambda: wide(10_000, 2000),
    "wide table with long names": lambda: wide(20, 5000, LONG.encode()),
    "zip member": lambda: large_member("ratings.csv", b"1,2,3\n" * MILLION, 20),
    "Parquet of many rows": lambda: parquet(ones(MILLION), 15),
    "Parquet of one long text": lambda: parquet(one_long_text(60_000)),
    "Parquet of differences": long_texts_as_differences,
    "Feather of many rows": lambda: arrow(pa.concat_tables([ones(MILLION)] * 12), "zstd"),
    "Feather of one long text": lambda: arrow(one_long_text(60_000), "lz4"),
    "Feather of empty lists": lists_of_nothing,
    "npz of many entries": matrix_of_many_entries,
    "xlsx of one shared text": shared_text,
    "xlsx with a long merged text": merged_long_text,
    "xlsx with an unplaced far cell": unplaced_far_cell,
    "ods of repeated rows": lambda: ods(TABLE, ods_row(ods_cell(1, 3), repeats=10**9)),
    "ods of repeated cells": lambda: ods(TABLE, ods_row(ods_cell(1, 16384), repeats=MILLION)),
    "ods of a repeated text": lambda: ods(TABLE, ods_row(ods_cell(LONG), repeats=60_000)),
    "ods of spaces": lambda: ods(TABLE, '<text:s text:c="2000000000"/>'),
}
