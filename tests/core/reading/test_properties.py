import bz2
import csv
import gzip
import io

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core.errors import ReadError
from csi_core.reading import read_ratings, read_titles

NAMES = st.text("abcXYZ019 ,;|\"'-_.éü", min_size=1, max_size=8).map(lambda text: f"n{text}x")
IDS = st.one_of(st.integers(0, 10**18).map(str), st.sampled_from(["007", "07", "1e3"]), NAMES)
HEADERS = [
    ("user", "item", "rating"),
    ("userId", "movieId", "Stars"),
    ("Customer ID", "SKU", "score"),
]


@st.composite
def tables(draw):
    users, items = (draw(st.lists(IDS, min_size=3, max_size=5, unique=True)) for _ in range(2))
    ratings = st.integers(1, 10).map(lambda halves: halves / 2)
    return draw(st.permutations([(user, item, draw(ratings)) for user in users for item in items]))


def as_delimited(draw, frame):
    separator, header = draw(st.sampled_from(",;\t|")), draw(st.booleans())
    text = (frame[draw(st.permutations(list(frame)))] if header else frame).to_csv(
        sep=separator,
        header=header,
        index=header and draw(st.booleans()),
        decimal=draw(st.sampled_from(".," if separator != "," else ".")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
    )
    above = draw(st.sampled_from(["", "# exported today\n", "My ratings\n\n"]))
    return (above + text).encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


def as_wide(draw, frame):
    user, item, rating = frame
    return frame.pivot(index=user, columns=item, values=rating).to_csv().encode()


def as_json(draw, frame):
    return frame.to_json(orient="records", lines=draw(st.booleans())).encode()


def as_workbook(draw, frame):
    frame.to_excel(
        buffer := io.BytesIO(), index=draw(st.booleans()), startrow=draw(st.integers(0, 2))
    )
    return buffer.getvalue()


def as_parquet(draw, frame):
    return frame.to_parquet()


@st.composite
def saved_tables(draw):
    table = draw(tables())
    frame = pd.DataFrame(table, columns=draw(st.sampled_from(HEADERS)))
    save = draw(st.sampled_from([as_delimited] * 5 + [as_wide, as_json, as_workbook, as_parquet]))
    return table, draw(st.sampled_from([bytes, bytes, gzip.compress, bz2.compress]))(
        save(draw, frame)
    )


@settings(max_examples=150)
@given(saved_tables())
def test_a_table_reads_back_from_any_ordinary_form(triples, saved):
    table, data = saved
    assert triples(data) == sorted(table)


@st.composite
def damaged_files(draw):
    _, data = draw(saved_tables())
    # A share, not a position: a workbook's length changes with the time at which it is saved.
    start = len(data) * draw(st.integers(0, 1000)) // 1000
    return data[:start] + draw(st.binary(max_size=4)) + data[start + draw(st.integers(0, 300)) :]


PIECES = [*"\n\n\n,,;\t| \"'\\#%[]{}:1205a-.é", "::", "user", "item", "rating", "time", "1/2/2024"]
TABLE_LIKE = st.lists(st.sampled_from(PIECES), max_size=40).map(
    lambda parts: "".join(parts).encode()
)


@settings(max_examples=300)
@given(st.binary() | TABLE_LIKE | damaged_files(), st.sampled_from([None, "long", "wide", "lists"]))
def test_any_bytes_give_a_result_or_a_named_cause(data, layout):
    for reader in (lambda: read_ratings(data, layout=layout), lambda: read_titles(data)):
        try:
            outcome = f"{len(reader())} read"
        except ReadError as error:
            outcome = str(error)
        # That wording is the last resort for an error which no stage expected.
        assert "cannot be read (" not in outcome
        assert outcome.isprintable()
