"""What the values say counts, whatever the headings do."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from io import BytesIO

import numpy as np
import pytest
from scipy.io import savemat

from csi_core.errors import ReadError
from tests.core.reading.shop import export, links, order_lines

LINES = order_lines()


def doubts(ratings):
    return [(each.code, *each.options) for each in ratings.report.warnings]


@pytest.mark.parametrize("nothing", ["NULL", "NA", "n/a", "None", "NaN", "\\N", "#N/A", "-"])
def test_missing_is_the_same_in_every_role(read, nothing):
    rows = [
        "1,10,4,Nan Li",
        "1,11,5,Nan Li",
        "2,10,3,X",
        "2,11,3,X",
        "X,10,4,",
        "3,X,4,",
        "3,10,X,",
    ]
    ratings = read("\n".join(["user,item,rating,username", *rows]).replace("X", nothing))
    skipped = {group.reason: group.count for group in ratings.report.skipped}
    assert skipped == {"no user": 1, "no item": 1, "the rating is not a number": 1}
    assert ratings.user_details == {"username": {"1": "Nan Li"}}


def test_a_handful_of_users_for_many_rows_is_doubted_until_it_is_confirmed(read):
    text = export("user_id,product_id", "{catno},{sku}{dow}", LINES)
    assert doubts(read(text)) == [("user-column", "user_column")]
    assert doubts(read(text, user_column="user_id")) == []


def test_staff_give_way_to_customers(likes):
    text = export("order_id,partner_id,user_id,product_id", "{o},{u},{dow},{i}", LINES)
    assert likes(text) == links(LINES, "u", "i")


def test_dates_are_no_items(read, refusal):
    assert doubts(read(export("user,item", "{u},{day}", LINES))) == [("item-column", "item_column")]
    assert "go together" in refusal(export("", "{u} {age} {day:%Y%m%d} {q} {noise}", LINES))


def test_times_within_days_are_doubted_beside_a_year(read):
    lines = [line | {"day": line["day"].replace(month=line["o"] % 10 + 3, day=9)} for line in LINES]
    text = export("user,item,timestamp,day bought", "{u},{i},2025-06-0{q} 10:00,{day}", lines)
    assert doubts(read(text)) == [("time-column", "time_column")]


def test_an_order_is_one_visit(read):
    text = export("order,user,item,time", "{o},{u},{i},{day} 10:00:0{line}", LINES)
    ratings = read(text)
    visits = {*zip(ratings.users[ratings.visits.pairs], ratings.visits.times, strict=True)}
    assert len(visits) == 70
    assert min(ratings.times) == datetime(2024, 1, 13, 10, 0, 1, tzinfo=UTC).timestamp()


def test_an_order_that_goes_on_for_months_is_no_visit(read):
    ratings = read(export("order,user,item,time", "{age},{u},{i},{when}", LINES))
    assert len(set(ratings.visits.times)) == 70


def test_the_orders_date_goes_before_that_of_its_lines(read):
    text = export(
        "order,user,item,updated_at,order_date", "{o},{u},{i},{day} 10:0{line},{day}", LINES
    )
    assert read(text).report.assumed["Time column"] == "order_date"


def test_words_and_durations_are_no_times(read):
    assert read(export("user,item,Time", "{u},{i},{city}", LINES)).times is None
    plain = read(export("user,item,date", "{u},{i},{day}", LINES))
    timed = read(export("user,item,date,Duration", "{u},{i},{day},00:1{q}:00", LINES))
    assert timed.times.tolist() == plain.times.tolist()


@pytest.mark.parametrize("days", [(2451544.5, 2451545.75), (36526, 36527.25)])
def test_julian_and_spreadsheet_days_are_dates(read, days):
    ratings = read("user,item,date\na,x,{}\na,y,{}\n".format(*days))
    assert ratings.has_dates
    assert ratings.times.tolist() == [946_684_800, 946_684_800 + 30 * 3600]  # from 1 January 2000


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ('"user,""item"",""note"""', "{u},{i},x"),
        ('"user,item,note"', "{u},{i},x"),
        ("user,item,note", '{u},{i},"' + "\n".join(f"tag_{at}: v{{key}}" for at in range(9)) + '"'),
    ],
)
def test_quotes_do_not_hide_the_columns(likes, header, template):
    assert likes(export(header, template, LINES)) == links(LINES, "u", "i")


def test_counts_among_figures_name_the_option_that_reads_them(read):
    cells = np.random.default_rng(0).integers(0, [90, 40, 40, *[3] * 8], (60, 11))
    rows = [",".join(map(str, [at, 7 * at + 5, *row])) for at, row in enumerate(cells, 1)]
    with pytest.raises(ReadError) as caught:
        read("\n".join(["Seq#,ID#,M,R,F," + ",".join(f"{x}Bks" for x in "ABCDEFGH"), *rows]))
    assert "columns" in caught.value.args[0].options


def test_flat_json_records_after_nested_ones_are_read(triples):
    records = [{"user": f"u{at}", "items": [{"item": "a"}]} for at in range(60)]
    records.append({"user": "v", "item": "b"})
    assert triples("\n".join(map(json.dumps, records)))[-1] == ("v", "b", None)


def test_a_second_structure_does_not_overwrite_the_first(read):
    train = {"user": [1, 1, 2, 2], "item": [5, 6, 5, 7]}
    savemat(buffer := BytesIO(), {"train": train, "test": train | {"item": [8, 9, 8, 9]}})
    assert list(read(buffer.getvalue()).item_ids) == ["5", "6", "7"]


def test_an_open_database_with_a_json_check(read, tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "shop.db")) as database:
        database.executescript(
            """CREATE TABLE ratings (user, item, note CHECK (json_valid(note) OR note IS NULL));
            INSERT INTO ratings (user, item) VALUES ('a', 'x'), ('a', 'y'), ('b', 'x');
            PRAGMA journal_mode = WAL; INSERT INTO ratings (user, item) VALUES ('b', 'z');"""
        )
        assert (len(ratings := read(path)), doubts(ratings)) == (3, [("write-ahead-log",)])
    assert (len(ratings := read(path)), doubts(ratings)) == (4, [])


def test_a_title_may_be_shared_by_several_items(read):
    assert read(export("user,item,description", "{u},{i},{cat}", LINES)).titles["303"] == "tea"
    assert not read(export("user,item,vendor name", "{u},{i},{cat}", LINES)).titles


def test_a_respondents_coded_traits_are_no_items(read):
    marks = np.random.default_rng(0).integers(1, 6, (30, 7))
    rows = [",".join(map(str, [900 + at, *row])) for at, row in enumerate(marks)]
    ratings = read("\n".join(["rownames,A1,A2,A3,B1,B2,gender,education", *rows]))
    assert list(ratings.item_ids) == ["A1", "A2", "A3", "B1", "B2"]


def test_a_bare_name_is_doubted_too_if_nothing_names_the_item(read):
    (doubt,) = read(export("id,name", "{o},{title}", LINES)).report.warnings
    assert set(doubt.options) == {"user_column", "item_column"}
