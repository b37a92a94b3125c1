import bz2
import datetime
import gzip
import io
import json
import lzma
import subprocess
import sys
import tarfile
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from csi_core.reading import read_ratings
from tests.core.reading.files import arrow, feather_1


@pytest.fixture
def frame(rows):
    return pd.DataFrame(rows, columns=["user", "item", "rating"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression(triples, refusal, rows, lines, compress):
    data = compress(lines().encode())
    assert triples(data) == rows
    assert "cut short" in refusal(data[:-9])


def test_movielens_100k_archive(read, triples, zipped, rows, lines):
    files = {
        "ml-100k/README": "About this data set",
        "ml-100k/u1.base": "u1\tm1\t1\t1\n",
        "ml-100k/u.user": "u1|24|M|technician|85711\n",
        "ml-100k/u.item": "m1|Léon (1994)|01-Jan-1994||http://x|0|1\n".encode("cp1252"),
        "ml-100k/u.data": lines("{u}\t{i}\t{r}\t{t}"),
        "__MACOSX/ml-100k/._u.data": b"\0\5",
    }
    data = zipped(files)
    assert triples(data) == rows
    assert read(data).titles == {"m1": "Léon (1994)"}
    assert triples(data, member="u1.base") == [("u1", "m1", 1)]


@pytest.mark.parametrize(
    ("ratings", "titles", "text"),
    [
        ("ratings.csv", "movies.csv", "movieId,title,genres\nm1,Up,A|B\n"),
        ("ratings.dat", "movies.dat", "m1::Up::A|B\n"),
        ("user_artists.dat", "artists.dat", "id\tname\turl\nm1\tUp\thttp://x\n"),
        ("ml.inter", "ml.item", "item_id:token\tmovie_title:token_seq\nm1\tUp\n"),
        ("BX-Book-Ratings.csv", "BX-Books.csv", '"ISBN";"Book-Title"\n"m1";"Up"\n'),
        ("export.txt", "titles.txt", "m1,Up\n"),
    ],
)
def test_archives_give_ratings_and_titles(read, zipped, rows, lines, ratings, titles, text):
    files = {"tags.csv": "userId,movieId,tag\n" + lines("{u},{i},fun") * 2, titles: text}
    found = read(zipped(files | {ratings: lines()}))
    assert (found.values.tolist(), found.titles) == ([row[2] for row in rows], {"m1": "Up"})


def test_tar_archives(triples, rows, lines):
    buffer, content = io.BytesIO(), lines("{u} {i} {r}").encode()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as tar:
        entry = tarfile.TarInfo("net/out.net")
        entry.size = len(content)
        tar.addfile(entry, io.BytesIO(content))
    assert triples(buffer.getvalue()) == rows


def test_archives_in_doubt(refusal, zipped, lines):
    assert "--member" in refusal(zipped({"a.csv": lines(), "b.csv": lines()}))
    assert "--member" in refusal(zipped({"a.csv": lines()}), member="b.csv")
    assert "no file" in refusal(zipped({"README.md": "Hello"}))
    assert "cut short" in refusal(zipped({"a.csv": lines()})[:-30])
    assert "ratings.csv" in refusal(zipped({"ratings.csv": "", "friends.csv": lines()}))


def test_the_sheet_is_found(read, triples, rows):
    table = [["Survey"], [], [None, "user", "item", "rating"], *([None, *row] for row in rows)]
    data = workbook(
        Notes=[["Read me"]],
        Empty=[],
        Data=[*table, [None, "z", "m1", "?"]],
        Films=[["id", "title"], ["m1", "Up"]],
    )
    assert triples(data) == rows
    ratings = read(data)
    assert ratings.report.assumed["Sheet"] == "Data"
    assert ratings.report.skipped[0].lines == (len(table) + 1,)
    assert ratings.titles == {"m1": "Up"}


def test_two_sheets_of_ratings(triples, refusal, rows):
    data = workbook(North=rows, South=rows[:-1])
    assert '"Sheet" (--sheet)' in refusal(data)
    assert triples(data, sheet="south") == triples(data, sheet="2") == rows[:-1]
    assert triples(data, sheet="North+2") == triples(workbook(May=rows[:9], Juni=rows[9:])) == rows
    assert '"North", "South"' in refusal(data, sheet="West")


def test_typed_cells(triples):
    day = datetime.datetime(2024, 1, 2)
    later = day + datetime.timedelta(hours=1)
    data = workbook(
        S=[["user", "item", "rating", "date"], [12.0, "007", 1, later], [12, "007", 5, day]]
    )
    assert triples(data) == [("12", "007", 1)]


def test_a_csv_file_in_one_column_of_a_sheet(triples, rows, lines):
    assert triples(workbook(S=[[line] for line in lines().splitlines()])) == rows


def test_parquet(triples, refusal, frame, rows):
    assert triples(frame.to_parquet()) == rows
    assert (
        triples(frame.set_index(["user", "item"]).assign(tags=[[1]] * len(rows)).to_parquet())
        == rows
    )
    assert triples(frame.pivot(index="user", columns="item", values="rating").to_parquet()) == rows
    assert "cut short" in refusal(frame.to_parquet()[:-20])


def test_parquet_texts_stored_as_differences(triples, frame, rows):
    encodings = {"user": "DELTA_BYTE_ARRAY", "item": "DELTA_LENGTH_BYTE_ARRAY"}
    assert triples(frame.to_parquet(use_dictionary=False, column_encoding=encodings)) == rows


@pytest.mark.parametrize(
    "write",
    [
        feather_1,
        arrow,
        lambda table: arrow(table, "lz4"),
        lambda table: arrow(table, "zstd"),
        lambda table: arrow(table, writer=pa.ipc.new_stream),
    ],
    ids=["version 1", "plain", "lz4", "zstd", "stream"],
)
def test_feather(read, triples, refusal, frame, rows, write):
    data = write(pa.Table.from_pandas(frame.astype({"item": "category"})))
    assert triples(data) == triples(gzip.compress(data)) == rows
    assert read(data).report.assumed["Format"] == "Feather"
    assert "cut short" in refusal(data[:-30])


def test_feather_as_pandas_and_polars_write_it(triples, frame, rows):
    wide = frame.pivot(index="user", columns="item", values="rating")
    assert triples(arrow(pa.Table.from_pandas(wide))) == rows
    views = pa.schema({"user": pa.string_view(), "item": pa.string_view(), "rating": pa.float64()})
    table = pa.table(frame.to_dict("list"), views)
    table = table.set_column(1, "item", table["item"].dictionary_encode())
    tags = pa.array([["new"]] * len(rows), pa.large_list(pa.string_view()))
    assert triples(arrow(table.append_column("tags", tags))) == rows


def test_a_matlab_file_of_version_7_3_is_named(refusal, zipped):
    newer = b"MATLAB 7.3 MAT-file, Platform: GLNXA64".ljust(512) + b"\x89HDF\r\n\x1a\n"
    for data in (newer, zipped({"ratings.mat": newer})):
        assert "MATLAB file" in refusal(data)
        assert "writematrix" in refusal(data)


@pytest.mark.parametrize("name", ["my\u00a0ratings\u202f 1.csv", " " + "long" * 60 + ".csv"])
def test_a_name_is_kept_exactly(tmp_path, lines, name):
    (tmp_path / name).write_text(lines())
    assert read_ratings(tmp_path / name).report.name == name
    assert read_ratings(lines().encode(), name=name).report.name == name


def test_frames(triples, frame, rows):
    assert triples(frame) == triples(frame.set_index("user")) == rows
    assert triples(frame.set_index(["item", "user"])) == rows
    assert triples(frame.astype({"user": "category", "rating": "Int8"})) == rows
    assert triples(pd.DataFrame(rows)) == triples(pd.DataFrame(rows)[::-1]) == rows
    wide = frame.pivot(index="user", columns="item", values="rating")
    assert triples(wide) == triples(wide.rename_axis(index=None, columns=None)) == rows
    assert triples(frame.pivot(index="user", columns="item")) == rows


def test_a_frame_of_numbers(triples):
    frame = pd.DataFrame(
        {"user": [2**63 - 1, 7, 7], "item": [12.0, 1e15, None], "liked": [True, False, True]}
    )
    assert triples(frame) == [("7", "1000000000000000", 0), (str(2**63 - 1), "12", 1)]
    assert triples(pd.DataFrame({"user": [1, "a", 2.0, None], "item": "x"})) == [
        (user, "x", None) for user in "12a"
    ]
    wide = pd.DataFrame([[5, None], [None, 1]], index=pd.Index([7, 8], name="user"))
    assert triples(wide) == [("7", "0", 5), ("8", "1", 1)]


def test_a_frame_with_times(triples):
    times = pd.to_datetime(["2024-01-02", "2024-01-01", None], utc=True)
    frame = pd.DataFrame({"user": "a", "item": "x", "rating": [1, 4, 5], "time": times})
    assert triples(frame) == [("a", "x", 1)]


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "values"])
@pytest.mark.parametrize("indent", [0, 2])
def test_json_as_pandas_writes_it(triples, frame, rows, orient, indent):
    assert triples(frame.to_json(orient=orient, indent=indent)) == rows


def test_json_by_user(triples, frame, rows):
    by_user = {
        user: dict(zip(own.item, own.rating, strict=True)) for user, own in frame.groupby("user")
    }
    records = {
        user: [{"item": i, "rating": r} for i, r in own.items()] for user, own in by_user.items()
    }
    for document in (
        by_user,
        records,
        {"version": 1, "ratings": by_user},
        {"count": 22, "data": {"reviews": frame.to_dict("records")}},
        frame.to_dict("list"),
        [{"user_id": user, "ratings": own} for user, own in by_user.items()],
        [{"user_id": user, "reviews": own} for user, own in records.items()],
    ):
        assert triples(json.dumps(document)) == rows
    likes = [(user, item, None) for user, item, _ in rows]
    assert triples(json.dumps({user: list(own) for user, own in by_user.items()})) == likes
    assert (
        triples(json.dumps([{"user": user, "items": list(own)} for user, own in by_user.items()]))
        == likes
    )


@pytest.mark.parametrize(
    "template",
    [
        '{{"overall": {r}, "reviewerName": "x", "reviewerID": "{u}", "asin": "{i}", "vote": "7"}}',
        '{{"rating": {r}, "title": "Nice {n}", "images": [], "asin": "{i}", "user_id": "{u}"}}',
        '{{"user": {{"id": "{u}", "name": "x"}}, "item": {{"id": "{i}"}}, "rating": "{r}"}},',
        "{{'user_id': u'{u}', 'item_id': '{i}', 'rating': {r}, 'early': False}}",
        '{{\n  "user": "{u}",\n  "item": "{i}",\n  "rating": {r}\n}}',
        '["{u}", "{i}", {r}]',
        '{{"user": "{u}", "item": "{i}", "rating": {r}, "seen": true,}}',
    ],
)
def test_json_lines(read, triples, rows, lines, template):
    assert triples(lines(template)) == rows
    assert read(lines(template)).titles == {}


def test_json_numbers_as_ids(triples):
    text = '{"user": 9007199254740993, "item": 12.0, "rating": 4}'
    assert triples(text) == [("9007199254740993", "12", 4)]


def test_damaged_json(read, refusal, frame, lines):
    text = lines('{{"user": "{u}", "item": "{i}"}}')
    assert read(text + "{oops}\n" + text).report.skipped[0].lines == (len(frame) + 1,)
    assert "cut short" in refusal(text[:-8])
    assert "cut short" in refusal(frame.to_json(orient="records")[:-1])
    assert "cut short" in refusal(frame.to_json(orient="records", indent=1)[:-40])
    assert "Most rows" in refusal(text + "oops\n" * 50)


def test_a_path_is_read_and_a_name_is_not(tmp_path, lines):
    path = tmp_path / "ratings.csv"
    path.write_text(lines())
    assert read_ratings(str(path)).report.name == "ratings.csv"
    assert len(read_ratings(b"a,x,1\n", name=str(path))) == 1


def test_plain_text_needs_no_heavy_import(lines):
    code = (
        "import sys; from csi_core.reading import read_ratings;"
        "read_ratings(sys.stdin.buffer.read());"
        "print(sorted({'pandas', 'charset_normalizer', 'python_calamine'} & set(sys.modules)))"
    )
    text = "user,item,rating,time\n" + lines('"{u}",{i},{r},{t}') + "u1,m1,n/a,\n"
    root = Path(__file__).parents[3]
    done = subprocess.run(
        [sys.executable, "-c", code], input=text, text=True, capture_output=True, cwd=root
    )
    assert done.stdout.strip() == "[]"


def test_opendocument(triples, zipped, rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(f"<table:table-row>{(cell * 3).format(*row)}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="S">{body}</table:table>'
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:body>{sheet}</office:body>",
    }
    assert triples(zipped(files)) == rows


def test_cells_merged_down_a_column(triples, frame, rows):
    frame.set_index(["user", "item"]).to_excel(buffer := io.BytesIO(), startrow=2, startcol=1)
    assert triples(buffer.getvalue()) == rows
