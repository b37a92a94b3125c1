import pandas as pd
import pytest

from csi_core.errors import ReadError
from csi_core.reading import read_ratings, read_titles

TITLES = {"1": "Toy Story (1995)", "02": "Good, Bad: The End", "3": "1984"}


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("", "{0}|{1}|01-Jan-1995||http://x/y?z|0|1|0"),
        ("", "{0}::{1}::Animation|Comedy"),
        ("", "{0}\t{1}"),
        ("", "{0} {1}"),
        ("", "{0},2003,{1}"),
        ("movieId,title,genres\n", '{0},"{1}",A|B'),
        ("name;year;id\n", "{1};1999;{0}"),
        ("code;caption\n", "{0};{1}"),
        (",imdb_id,movie_id,original_title,title\n", '0,tt{0},{0},x,"{1}"'),
        ("", '{{"asin": "{0}", "brand": "x", "title": "{1}"}}'),
    ],
)
def test_tables_of_titles(header, template):
    text = header + "".join(template.format(*pair) + "\n" for pair in TITLES.items())
    assert read_titles(text.encode()) == TITLES


def test_titles_from_python_values():
    assert read_titles({1: "Up", 2.0: "Heat"}) == {"1": "Up", "2": "Heat"}
    assert read_titles(pd.DataFrame({"item": [1], "title": ["Up"]})) == {"1": "Up"}
    assert read_titles(b'{"1": "Up", "2": "Heat"}') == {"1": "Up", "2": "Heat"}


def test_a_title_column_beside_the_item(read):
    text = "user,movieId,title,rating\na,1,Up,4\nb,1,Up,2\nb,2,Heat,3\n"
    assert read(text).titles == {"1": "Up", "2": "Heat"}
    assert read(text, titles={2: "Fire"}).titles == {"1": "Up", "2": "Fire"}


def test_titles_of_other_items_get_a_warning(read, lines):
    assert "None of the titles" in read(lines(), titles=b"1,Up\n2,Heat\n").report.warnings[0]


@pytest.mark.parametrize("data", [b"", b"1\n2\n", b"1,2,3\n1,3,4\n", b"%PDF-1.4"])
def test_a_refusal_says_that_it_is_about_the_titles(data):
    with pytest.raises(ReadError, match=r'titles in "movies\.csv"'):
        read_titles(data, name="movies.csv")


@pytest.mark.parametrize(
    "lines",
    [
        ["movieId,title,genres", "1,Up,Animation|Comedy", "2,Heat,Crime", "3,Big,Comedy"],
        ["1::Up::Animation|Comedy", "2::Heat::Crime", "3::Big::Comedy"],
        [
            "1|Up|01-Jan-2009||http://a|0|0|0|1|0|1" + "|0" * 13,
            "2|Heat|01-Jan-1995||http://b|0|0|0|0|0|0|1" + "|0" * 12,
            "3|Big|01-Jan-1988||http://c|0|0|0|0|0|1" + "|0" * 13,
        ],
    ],
)
def test_genres_are_categories(lines):
    rated = b"user,item\na,1\na,2\nb,2\nb,3\n"
    ratings = read_ratings(rated, titles="\n".join(lines).encode())
    assert ratings.item_details == {
        "genres": {"1": "Animation|Comedy", "2": "Crime", "3": "Comedy"}
    }
