import pytest

HEADER = "user|item|rating|date\n"


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("999999999", "1000000000"),
        ("1600000000000", "1600000001"),
        ("1.5e9", "1600000000,5"),
        ("9", "10"),
        ("20231231", "20240101"),
        ("20231231235959", "20240101"),
        ("2023-12-31", "1704153600"),
        ("2024-01-02 09:00:00", "2024-01-02T09:00:00.5"),
        ("2024-01-02T12:00:00+05:00", "2024-01-02T08:00:00Z"),
        ("2024-01-02T12:00:00+0530", "2024-01-02 08:00"),
        ("2024-01-02 08:00:00 UTC", "2024-01-02 04:00:00 EST"),
        ("2024/9/30", "2024/10/1"),
        ("2024年9月30日", "2024年10月1日"),
        ("31/01/2024", "01/02/2024"),
        ("02/01/2024", "02/13/2024"),
        ("02.01.2024", "01.02.2024"),
        ("12/31/99", "1/1/00"),
        ("1/13/2024 12:30 AM", "1/13/2024 1:05 am"),
        ("1/13/2024 11:30:00 AM", "1/13/2024 1:05:00\u202fPM"),
        ("09 13, 2009", "01 2, 2010"),
        ("30-Sep-24", "01-Oct-24"),
        ("September 3rd, 2024", "1 October 2024"),
        ("3. März 2024", "1. Mai 2024"),
        ("Wed Mar 22 11:46:31 -0700 2017", "Fri Aug 25 13:55:02 -0700 2017"),
        ("Tue, 02 Jan 2024 10:00:00 GMT", "Mon, 08 Jan 2024 09:00:00 GMT"),
        ("", "2024-01-01"),
        ("2024-01-01", "45293"),
    ],
)
def test_the_latest_rating_counts(triples, earlier, later):
    text = f"{HEADER}a|x|5|{earlier}\na|x|1|{later}\nb|x|2|{later}\nb|x|4|{earlier}\n"
    assert triples(text) == [("a", "x", 1), ("b", "x", 2)]


def test_without_times_or_at_equal_times_the_highest_counts(read, triples):
    text = HEADER + "a|x|2|7\na|x|4|7\na|x|3|7\na|x|5|6\n"
    assert triples(text) == [("a", "x", 4)]
    assert triples(text, time_column="none") == [("a", "x", 5)]
    assert read(text).report.repeated == 3


def test_times_are_seconds_since_1970(read):
    text = HEADER + "a|x|1|2001-09-09T01:46:40Z\nb|x|1|1000000000000\nc|x|1|9 Sep 2001 01:46:40\n"
    assert read(text).times.tolist() == [1e9] * 3


def test_an_open_date_order_matters_only_if_it_changes_a_rating(read, triples, refusal):
    text = HEADER + "a|x|1|01/02/2024\na|x|5|02/01/2024\n"
    assert '"Date order" (--date-order)' in refusal(text)
    assert triples(text, date_order="day-first") == [("a", "x", 1)]
    assert triples(text, date_order="month-first") == [("a", "x", 5)]
    assert "--date-order" in read(text.replace("a|x|5", "b|x|5")).report.warnings[0]


def test_unreadable_times_matter_only_if_they_decide(read, refusal):
    text = HEADER + "a|x|1|last week\na|x|5|today\n"
    assert "--time-column" in refusal(text)
    ratings = read(text.replace("a|x|5", "b|x|5"))
    assert (len(ratings), ratings.times) == (2, None)
    assert "line 2" in ratings.report.warnings[0]


def test_ids_sort_by_code_point(read):
    users = ["10", "9", "Z", "a", "é", "\uff5e", "😀"]
    text = "user,item\n" + "".join(f"{user},x\n" for user in reversed(users))
    assert list(read(text).user_ids) == users


@pytest.mark.parametrize(("header", "separator"), [("date,time", ","), ("date", " ")])
def test_the_time_of_day_may_have_its_own_cell(triples, header, separator):
    text = f"user,item,rating,{header}\na,x,5,2024-01-02,09:00\na,x,1,2024-01-02,10:00\n"
    assert triples(text.replace(",", separator)) == [("a", "x", 1)]


def test_a_part_of_a_date_is_not_a_time(read):
    assert read("user,item,rating,date_day,date_year\na,x,5,30,2006\n").times is None


def test_a_repeated_pair_dates_from_its_earliest_time(read):
    ratings = read(HEADER + "a|x|2|30\na|x|5|10\na|x|4|\na|y|1|20\nb|x|3|\nb|x|3|\n")
    assert ratings.values.tolist() == [2, 1, 3]
    assert str(ratings.times.tolist()) == "[10.0, 20.0, nan]"
    assert read("user,item,time\na,x,30\na,y,20\na,x,10\n").times.tolist() == [10, 20]


@pytest.mark.parametrize(
    ("time", "is_date"),
    [("7", False), ("2024", False), ("1600000000000", True), ("20240131", True), ("1/1/71", True)],
)
def test_dates_are_told_from_numbers_that_only_give_an_order(read, time, is_date):
    assert read(f"{HEADER}a|x|1|{time}\nb|x|1|\n").has_dates is is_date
