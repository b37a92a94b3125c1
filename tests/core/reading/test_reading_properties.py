"""Columns that say nothing change nothing, and no line vanishes."""

from hypothesis import given, settings
from hypothesis import strategies as st

from csi_core.errors import ReadError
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
