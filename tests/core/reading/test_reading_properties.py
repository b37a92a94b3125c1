"""Columns that say nothing change nothing, and no line vanishes."""

import io
import json

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from csi_core.errors import ReadError
from tests.core.reading.files import matlab, ods, sqlite
from tests.core.reading.shop import export, links, order_lines

IRRELEVANT = {
    "{price}": ["price", "Unit Price", "hinta", "value"],
    "{noise}": ["freight_value", "total", "c7"],
    "{catno}": ["category_id", "shelf", "weight"],
    "{o}": ["order_id", "Invoice", "ref", "session_id", "customer_ref"],
    "{line}": ["line", "Item #", "order_item_id", "nth"],
    "{key}": ["id", "item_id", "row_key", "user_no"],
    "1": ["store", "version", "score"],
    "0": ["flag", "label"],
    "EUR": ["currency", "source"],
}
USERS, ITEMS = ["customer_id", "user", "Member"], ["product_id", "SKU", "film"]
VALUES = [None, ("rating", "{r}"), ("quantity", "{q}")]


@st.composite
def padded_tables(draw):
    lines = order_lines(draw(st.integers(0, 5)), customers=10, orders=25)
    value = draw(st.sampled_from(VALUES))
    columns = [(draw(st.sampled_from(USERS)), "{u}"), (draw(st.sampled_from(ITEMS)), "{sku}")]
    columns += [value] if value else []
    has_header = draw(st.booleans()) or value == VALUES[2]  # bare numbers 1 to 5 are stars
    for cell in draw(st.lists(st.sampled_from(list(IRRELEVANT)), unique=True)):
        column = draw(st.sampled_from(IRRELEVANT[cell])), cell
        columns.insert(draw(st.integers(0, len(columns))), column)
    # Without names only their order tells the user from the item.
    headings, cells = zip(*(draw(st.permutations(columns)) if has_header else columns), strict=True)
    text = export(",".join(headings) * has_header, ",".join(cells), lines)
    return text, links(lines, "u", "sku", rated=value == VALUES[1])


@settings(max_examples=120)
@given(padded_tables())
def test_irrelevant_columns_give_the_same_links_or_a_named_doubt(read, likes, table):
    text, expected = table
    try:
        doubts = read(text).report.warnings
    except ReadError as error:
        doubts = (str(error),)
    assert any("-column)" in doubt for doubt in doubts) or likes(text) == expected


GOOD = st.builds(
    "{}u{},m{},{}".format,
    st.sampled_from(["", "", "#", "# ", "%", "//"]),
    *(st.integers(1, 5) for _ in range(3)),
)
OTHER = st.sampled_from(["", "# note", "u1,m1", ",m1,4", "u1,,4", "u1,m1,n/a", "user,item,rating"])


@settings(max_examples=100)
@given(st.lists(GOOD, min_size=12, max_size=20), st.lists(OTHER, max_size=5), st.data())
def test_the_tally_accounts_for_every_line_that_is_not_empty(read, good, other, data):
    body = [good[0], *data.draw(st.permutations(good[1:] + other))]
    ratings = read("\n".join(["user,item,rating", *body]))
    report = ratings.report
    assert report.rows == sum(map(bool, body))
    assert report.skipped_rows == sum(map(bool, other))
    assert report.repeated + len(ratings) == len(good)


def test_a_line_without_items_is_in_the_tally(read):
    for text in ("1 10 20 30\n4\n2 20\n3 30 40\n", "user,x,y,z\na,,,\nb,2,4,\nc,,,3\n"):
        assert [(group.count, group.lines) for group in read(text).report.skipped] == [(1, (2,))]


def _workbook(records):
    pd.DataFrame(records).to_excel(buffer := io.BytesIO(), index=False)
    return buffer.getvalue()


def _nested(records):
    """The first ones as a user with a list of ratings, and the last ones flat."""
    nested = [
        {"user": each["user"], "items": [{"item": each["item"], "rating": each["rating"]}]}
        | ({} if each["item"] else {"items": []})
        for each in records[:-2]
    ]
    return "\n".join(map(json.dumps, nested + records[-2:]))


def _by_user(records):
    held = [{each["item"]: each["rating"]} if each["item"] else {} for each in records]
    return json.dumps({f"u{at}": each for at, each in enumerate(held)})


def _numbers(records):
    """MATLAB's arrays hold only numbers, with NaN for anything else."""
    digits = pd.DataFrame(records).apply(lambda column: column.str.extract(r"(\d)")[0])
    return matlab({name: column.to_numpy(float)[:, None] for name, column in digits.items()})


FORMS = [
    *(json.dumps, _nested, _by_user, _workbook, _numbers, pd.DataFrame),
    lambda records: sqlite({"ratings": pd.DataFrame(records)}),
    lambda records: ods([[*records[0]], *([v or "" for v in each.values()] for each in records)]),
    lambda records: "\n".join(map(json.dumps, records)),
    lambda records: pd.DataFrame(records).to_csv(index=False),
    lambda records: pd.DataFrame(records).to_json(),
    lambda records: pd.DataFrame(records).to_json(orient="split"),
    lambda records: pd.DataFrame(records).to_json(orient="values"),
    lambda records: pd.DataFrame(records).to_parquet(),
    lambda records: pd.DataFrame(records).to_feather(buffer := io.BytesIO()) or buffer.getvalue(),
]
RECORDS = [
    {"user": f"u{user}", "item": f"m{item}", "rating": 1 + user * item % 5}
    for user in range(5)
    for item in range(4)
]
FAULTY = st.sampled_from([{"item": None}, {"rating": None}, {"rating": "?"}, {}])


@pytest.mark.usefixtures("in_this_process")
@settings(
    max_examples=12,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.permutations(RECORDS), st.lists(FAULTY, max_size=4))
def test_every_record_of_every_form_is_in_the_tally(read, good, faults):
    last = [good[0] | fault for fault in faults]
    records = [each | {"rating": each["rating"] and str(each["rating"])} for each in good + last]
    for save in FORMS:
        report = read(save(records)).report
        assert (report.rows, report.skipped_rows) == (len(records), sum(map(bool, faults)))
