import random

import pytest

MATRIX = [("a", "x", 5), ("a", "z", 1), ("b", "x", 2), ("b", "y", 4), ("c", "z", 3)]
LIKES = [
    (user, item, None)
    for user, item in (("1", "10"), ("1", "20"), ("1", "30"), ("2", "20"), ("3", "30"), ("3", "40"))
]


@pytest.mark.parametrize(
    "text",
    [
        "user,x,y,z\na,5,,1\nb,2,4,\nc,,,3\n",
        ",x,y,z\na,5,,1\nb,2,4\nc,,,3\n",
        "Name;x;y;z\na;5,0;-;1\nb;2;4;-\nc;-;-;3\n",
        '"x" "y" "z"\n"a" 5 NA 1\n"b" 2 4 NA\n"c" NA NA 3\n',
        "z,y,x,user\n1,,5,a\n,4,2,b\n3,,,c\n",
        "user,x,y,z,remark\na,5,,1,new\nb,2,4,,old\nc,,,3,new\n",
        "movie,a,b,c\nx,5,2,\ny,,4,\nz,1,,3\n",
        "Our films\n\nwho,x,y,z,Total\na,5,,1,6\nb,2,4,,6\nc,,,3,3\nTotal,7,4,4,15\n",
        "Timestamp,Name,x,y,z\n2024-01-01,a,5,,1\n2024-01-02,b,2,4,\n2024-01-03,c,,,3\n",
        ",user,x,y,z\n0,a,5,,1\n1,b,2,4,\n2,c,,,3\n",
        "user,x,y,z\na,5,99,1\nb,2,4,99\nc,99,99,3\n",
    ],
)
def test_wide_tables(read, triples, text):
    assert triples(text) == MATRIX
    assert read(text).report.layout == "wide"


@pytest.mark.parametrize("corner", ["userId", ""])
def test_a_wide_header_may_be_numbers(triples, corner):
    text = f"{corner},1,2,3\n1,5,,1\n2,2,4,\n"
    assert triples(text) == [("1", "1", 5), ("1", "3", 1), ("2", "1", 2), ("2", "2", 4)]


def test_jester_rows_start_with_a_count_and_use_99(triples):
    text = "2,-7.82,99,99,8.5,99\n3,4.08,-0.29,99,99,6\n1,99,99,99,99,9.03\n"
    assert triples(text) == [
        *[("1", "1", -7.82), ("1", "4", 8.5), ("2", "1", 4.08), ("2", "2", -0.29)],
        *[("2", "5", 6), ("3", "5", 9.03)],
    ]
    assert len(triples(text, unrated="none")) == 15


def test_a_bare_matrix_numbers_its_users_and_items(triples):
    text = "0 0 5 0 0 1\n0 3 0 0 0 0\n4 0 0 0 0 0\n"
    assert triples(text, unrated=0) == [("1", "3", 5), ("1", "6", 1), ("2", "2", 3), ("3", "1", 4)]


@pytest.mark.parametrize(
    "text",
    [
        "1 10 20 30\n2 20\n3 30 40\n4\n",
        "1,10,20,30\n2,20,,\n3,30,40,\n",
        "1: 10 20 30\n2: 20\n3: 30 40\n",
        "1: 10, 20, 30\n2: 20\n3: 30, 40\n",
        "1\t10,20,30\n2\t20\n3\t30,40\n",
        "1\t10 20 30\n2\t20\n3\t30 40\n",
        "user items\n1 10 20 30\n2 20\n3 30 40\n",
        "user,item1,item2,item3\n1,10,20,30\n2,20,,\n3,30,40,\n",
        'user,items\n1,"[10, 20, 30]"\n2,[20]\n3,"[30, 40]"\n',
        "user,items\n1,10|20|30\n2,20\n3,30|40\n",
        "3 10 20 30\n1 20\n2 30 40\n",
    ],
)
def test_lists(read, triples, text):
    assert triples(text) == LIKES
    assert read(text).report.layout == "lists"


def test_lists_of_names(triples):
    assert len(triples("ann,Up,The Fly,Heat\nbob,Heat\ncy,The Fly,Up\n")) == 6


def test_lists_of_one_length(triples):
    text = "".join(
        f"{user} {' '.join(str(20 + user + n) for n in range(6))}\n" for user in range(9)
    )
    assert len(triples(text)) == 54


def test_lists_with_ratings(triples):
    assert triples("a x:5 z:1\nb x:2 y:4\nc z:3\n", layout="lists") == MATRIX


@pytest.mark.parametrize("extra", ["", ",1600000000", ",1600000000,0,1"])
def test_users_who_rate_once_do_not_make_a_table_wide_or_lists(read, extra):
    rng = random.Random(0)
    text = "".join(
        f"{1000 + 7 * user},{rng.randint(1, 40)},{rng.randint(1, 5)}{extra}\n" for user in range(60)
    )
    ratings = read(text)
    assert (ratings.report.layout, len(ratings), ratings.values.max()) == ("long", 60, 5)


def test_the_layout_can_be_set(triples):
    assert triples("1,2,3\n4,5,6\n", layout="lists")[:2] == [("1", "2", None), ("1", "3", None)]
    assert triples("1,2,3\n4,5,6\n", layout="wide", header=True) == [("4", "2", 5), ("4", "3", 6)]
    assert triples("user,x,y\na,1,5\nb,2,4\n", layout="long") == [("a", "1", 5), ("b", "2", 4)]


def test_matrix_market(triples, refusal):
    text = "%%MatrixMarket matrix coordinate real general\n%made here\n  9 9 2\n1 2 4.5\n 2 1 3e0\n"
    assert triples(text) == [("1", "2", 4.5), ("2", "1", 3)]
    assert triples("%%MatrixMarket matrix coordinate pattern general\n9 9 1\n1 2\n") == [
        ("1", "2", None)
    ]
    assert "cut short" in refusal(text.replace("9 9 2", "9 9 3"))
    assert "coordinate" in refusal(text.replace("coordinate", "array"))


def test_netflix_prize(triples):
    text = "1:\n70,3,2005-09-06\n81,5,2005-05-13\n2:\n70,4,2005-10-19\n"
    assert triples(text) == [("70", "1", 3), ("70", "2", 4), ("81", "1", 5)]


def test_histories_may_repeat_items_and_users(read):
    rng = random.Random(0)
    lines = ([user // 2, *rng.choices(range(50), k=rng.randint(5, 30))] for user in range(60))
    assert read("\n".join(" ".join(map(str, line)) for line in lines)).report.layout == "lists"


def test_a_sparse_matrix_without_a_user_column(triples):
    rows = ("," * (user % 8) + "4" + "," * (7 - user % 8) for user in range(16))
    assert triples("a,b,c,d,e,f,g,h\n" + "\n".join(rows))[:2] == [("1", "a", 4), ("10", "b", 4)]


def test_a_row_of_one_repeated_word_is_not_the_header(read):
    """Under it, all columns would become one item."""
    text = "Tea,Jam,Oats,Rye,Figs\nd,d,d,d,d\n" + "1,1,,,1\n1,,1,1,\n,1,1,1,1\n" * 2
    assert list(read(text).item_ids) == ["Figs", "Jam", "Oats", "Rye", "Tea"]
