import gzip
import inspect
import io
import json
import pickle
import random
import textwrap
import tracemalloc

import openpyxl
import pandas as pd
import pytest

from csi_core.errors import ReadError
from csi_core.reading import Limits, read_ratings
from csi_core.reading.unpacking import unpack

PROSE = """It was late when the train came in, and nobody was there to meet it.
She took her bag, crossed the square and looked for the hotel.
The door was locked.
After a while, a light came on upstairs, then another.
A man leaned out of the window, asked who she was, and went away again.
It began to rain.
"""


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b",,\n,,\n", "empty"),
        (b"[]", "empty"),
        (b"user,item,rating", "no ratings under the header"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (pickle.dumps([("a", "x", 1)]), "pickle"),
        (random.Random(0).randbytes(3000), "binary"),
        (b"\n<html><body>a,b,1</body></html>", "web page"),
        (b"<?xml version='1.0'?><a/>", "XML"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 12\n", "Git LFS"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "workbook"),
        (b'user,item,rating\na,x,1\nb,"y', "cut short"),
        ("user,item\na,x\n".encode("utf-16")[:-1], "cut short"),
        (b"user,item,rating\na,x,1\nb,x,?\nc,x,?\n", "Most rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(refusal, data, cause):
    assert cause in refusal(data)


@pytest.mark.parametrize(
    "text",
    [
        PROSE,
        PROSE * 20,
        "Not Found",
        "".join(f"2020-01-01 10:00:{n:02} INFO started on {n}\n" for n in range(40)),
        "".join(f"({n % 5}, {n}, 4)\n" for n in range(40)),
        "Const,Your Rating,Title\n" + "".join(f"tt{n},4,Film {n}\n" for n in range(9)),
        "404: Not Found",
        "hello world, this is not a ratings file\n",
        inspect.getsource(textwrap),
        inspect.getsource(json),
        "[server]\nhost = example\nport = 80\nname = test\n",
        '{"name": "app", "version": "1.0", "scripts": {"test": "run"}}',
        '{"error": "not found", "status": 404}',
        "movieId,title,genres\n" + "".join(f"{n},Film {n},Drama\n" for n in range(9)),
        "".join(f"{n}|{20 + n % 9}|M|writer|9{n:04}\n" for n in range(1, 60)),
        "Book Id,Title,Author,My Rating\n" + "".join(f"{n},T{n},A{n % 3},4\n" for n in range(9)),
        "".join(f"5.{n % 7},3.{n % 4},1.4,0.2,setosa\n" for n in range(30)),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_ratings_file(refusal, text):
    assert not refusal(text).startswith("The file cannot be read (")


def test_paths_that_cannot_be_read(tmp_path, refusal):
    assert "no file" in refusal(tmp_path / "absent.csv")
    assert "folder" in refusal(tmp_path)
    assert "DataFrame" in refusal(42)
    assert "empty" in refusal(pd.DataFrame())


def test_messages_quote_briefly_and_without_control_characters(refusal):
    message = refusal("user,item,rating\na,x,\x1b[31m" + "long" * 500 + "\n")
    assert message.isprintable()
    assert len(message) < 300


def test_each_limit_names_its_variable(refusal, zipped, lines):
    large = lines().encode() * 8000
    assert "CSI_MAX_UPLOAD_MB" in refusal(large, limits=Limits(upload_mb=1))
    for packed in (gzip.compress(large), zipped({"a.csv": large})):
        assert "CSI_MAX_UNPACKED_MB" in refusal(packed, limits=Limits(unpacked_mb=1))
    frame = pd.DataFrame({"user": range(20), "item": 1})
    for source in (lines(), frame, frame.to_parquet(), frame.to_json(orient="records")):
        assert "CSI_MAX_ROWS" in refusal(source, limits=Limits(rows=10))
    assert "CSI_MAX_CELLS" in refusal(lines(), limits=Limits(cells=30))
    assert "CSI_MAX_LINE_MB" in refusal(lines() + "x" * 2**21, limits=Limits(line_mb=1))
    assert "CSI_MAX_JSON_DEPTH" in refusal("[" * 100_000)
    assert "CSI_MAX_JSON_DEPTH" in refusal('{"a": 1}\n' + '{"a":' * 5000 + "\n")


def test_a_path_is_bound_by_the_unpacked_limit_only(tmp_path, refusal, rows, lines):
    path = tmp_path / "ratings.csv"
    path.write_text(lines() * 8000)
    assert len(read_ratings(path, limits=Limits(upload_mb=1))) == len(rows)
    assert "CSI_MAX_UNPACKED_MB" in refusal(path, limits=Limits(unpacked_mb=1))


def test_a_large_stream_is_measured_before_it_is_kept(monkeypatch, refusal, triples, rows, lines):
    monkeypatch.setattr(unpack, "KEPT_UNMEASURED", 100)
    assert triples(gzip.compress(lines().encode())) == rows
    packed = gzip.compress(bytes(2**20)) * 100
    tracemalloc.start()
    message = refusal(packed, limits=Limits(unpacked_mb=64))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert "CSI_MAX_UNPACKED_MB" in message
    assert peak < 16 * 2**20


def test_limits_come_from_the_environment(monkeypatch, refusal, lines):
    monkeypatch.setenv("CSI_MAX_ROWS", "5")
    assert Limits.from_environment() == Limits(rows=5)
    assert "more than 5 rows" in refusal(lines())
    monkeypatch.setenv("CSI_MAX_ROWS", "many")
    with pytest.raises(ReadError, match="CSI_MAX_ROWS"):
        Limits.from_environment()


def test_one_long_text_in_many_cells_does_not_fill_the_memory(refusal):
    frame = pd.DataFrame({"user": range(100), "item": "x" * 30_000})
    frame.to_excel(buffer := io.BytesIO(), engine="xlsxwriter")
    assert "CSI_MAX_UNPACKED_MB" in refusal(buffer.getvalue(), limits=Limits(unpacked_mb=1))


def test_formats_on_far_empty_cells_are_harmless(triples, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(buffer := io.BytesIO())
    assert triples(buffer.getvalue()) == rows


def test_a_heading_does_not_decide_the_hint_about_one_person(refusal):
    message = refusal("airlines,movie\n" + "".join(f"x,m{n % 8}\n" for n in range(60)))
    assert '"airlines"' in message
    assert "needs many people" in message
