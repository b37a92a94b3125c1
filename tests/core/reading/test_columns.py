import pytest


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Stars,Movie ID,USER_ID", "{r},{i},{u}"),
        ("item_id:token,user_id:token,rating:float,timestamp:float", "{i},{u},{r},{t}"),
        ("ISBN,User-ID,Book-Rating", "{i},{u},{r}"),
        ("book_id,user_id,is_read,rating,is_reviewed", "{i},{u},1,{r},0"),
        ("artistID,userID,weight", "{i},{u},{r}"),
        (
            "Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,Score,Time",
            "{n},{i},{u},x,1,{r},{t}",
        ),
        ("review_id,business_id,user_id,useful,stars,date", "{n},{i},{u},0,{r},2020-01-01"),
        ("beer_beerid,review_profilename,review_aroma,review_overall", "{i},{u},1,{r}"),
        ("product/productId,review/userId,review/score", "{i},{u},{r}"),
        ("user_name,average_rating,num_ratings,user_id,item,user_rating", "x,3.3,9,{u},{i},{r}"),
        ("Title,Name,Rating (1-5)", "{i},{u},{r}"),
        ("Film,Name,Note", "{i},{u},{r}"),
        ("movie_title,username,score", "{i},{u},{r}"),
        ("Película,Usuario,Puntuación", "{i},{u},{r}"),
        ("电影ID,用户ID,评分", "{i},{u},{r}"),
        ("i,u,r", "{i},{u},{r}"),
        ("who,what,how much", "{u},{i},{r}"),
        ("id,taster,cheese,verdict", "{n},{u},{i},{r}"),
        ("user,dish,location,rating", "{u},{i},Oslo,{r}"),
        ("user,pages,title,rating", "{u},300,{i},{r}"),
        ("taster,item,source,rating", "{u},{i},web,{r}"),
        ("artist,user,plays", "{i},{u},{r}"),
        ("target,source,weight", "{i},{u},{r}"),
        ("Version,1,2\nitem,user,rating", "{i},{u},{r}"),
        ("cheese,user,rating", "{i},{u},{r}"),
        ("user,item,note,liking,price", "{u},{i},fine,{r},2"),
        ("user,item,clicks,rating", "{u},{i},1,{r}"),
        ("", "{u},{i},{t},{r}"),
        ("", "{u},{i},{r},2020-01-02 10:00"),
        ("", "2020-01-02,{u},{i},{r}"),
        ("", "{t},{u},{i},{r}"),
        ("", "{u},{i},Some Artist,{r}"),
        ("", "{u},{i},play,{r},0"),
        ("", "{u},{r}.0,{i}"),
    ],
)
def test_columns_are_found(triples, rows, lines, header, template):
    assert triples(f"{header}\n{lines(template)}") == rows


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("", "{u},{i}"),
        ("", "{u},{i},{t}"),
        ("", "{u},{i},{t}000"),
        ("", "{u},{i},20240131"),
        ("", "{u},{i},2024-01-31T10:00:00Z"),
        ("", "{u},{i},view"),
        ("", "{u} {i}"),
        ("who,what", "{u},{i}"),
        ("user,item,price", "{u},{i},{r}"),
        ("user,item,bought", "{u},{i},{t}"),
        ("timestamp,visitorid,event,itemid,transactionid", "{t},{u},view,{i},{n}"),
    ],
)
def test_without_a_rating_every_row_is_a_like(triples, rows, lines, header, template):
    assert triples(f"{header}\n{lines(template)}") == [(u, i, None) for u, i, _ in rows]


def test_names_alone_need_no_header(triples):
    assert triples("ann,Up\nbob,Heat\nann,Heat\n")[1] == ("ann", "Up", None)
    assert triples("ann,Time,4\nbob,Heat,3\ncy,Heat,5\n")[0] == ("ann", "Time", 4)
    assert triples("user1,item1,4\nuser2,item1,3\n")[0] == ("user1", "item1", 4)


def test_amazon_dumps_may_put_the_item_first(triples):
    text = "B00004R940,A1V6B6TNIC10QE,5.0,1413763200\n0439893577,A2F5GHSXFQ0W6J,4.0,1411862400\n"
    assert triples(text)[0] == ("A1V6B6TNIC10QE", "B00004R940", 5)


def test_columns_can_be_chosen_by_name_or_number(triples, rows, lines):
    text = "user,item,rating,Other\n" + lines("{i},{u},1,{r}")
    assert triples(text, user_column="ITEM", item_column=1, rating_column="other") == rows
    assert triples(text, rating_column="none")[0] == ("m1", "u1", None)


@pytest.mark.parametrize(
    ("header", "template", "control"),
    [
        ("user,item,taste,smell", "{u},{i},{r},-{r}", "--rating-column"),
        ("user,item,rating,rating", "{u},{i},{r},2", "--rating-column"),
        ("user,item,rating", "{u},{i},good", "--rating-column"),
        ("user,item,rating", "{u},{i},", "--rating-column"),
        ("user,rating", "{u},{r}", "--item-column"),
        ("", "{u},{r},{i}", "--item-column"),
    ],
)
def test_doubt_names_the_control(refusal, lines, header, template, control):
    assert control in refusal(f"{header}\n{lines(template)}")


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *[("4,5", 4.5), ("4.5e0", 4.5), ("+4", 4), ("−2", -2), ("４", 4), ("4/5", 4), ("4½", 4.5)],
        *[("4 stars", 4), ("4.0 out of 5 stars", 4), ("★★★☆☆", 3), ("80%", 80), ("TRUE", 1)],
        *[("no", 0), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 234", 1234), ("1.234", 1.234)],
    ],
)
def test_spellings_of_a_rating(triples, typed, value):
    assert triples(f"user;item;rating\na;x;{typed}\nb;x;1\n")[0] == ("a", "x", value)


def test_a_comma_before_three_digits(triples, refusal):
    text = "user;item;rating\na;x;1,234\nb;x;3\n"
    assert '"Decimal mark" (--decimal)' in refusal(text)
    assert triples(text, decimal="comma")[0][2] == 1.234
    assert triples(text, decimal="point")[0][2] == 1234
    assert triples(text + "c;x;870\n")[0][2] == 1234
    assert triples(text + "c;x;2,5\n")[0][2] == 1.234


@pytest.mark.parametrize("other", [870, 2])
def test_a_point_before_three_digits(triples, refusal, other):
    text = f"user;item;plays\na;x;1.234\nb;x;{other}\n"
    assert "--decimal" in refusal(text)
    assert triples(text, decimal="comma")[0][2] == 1234


def test_unrated_values_are_skipped(read, triples):
    text = "user,item,rating\na,x,0.0\na,y,4\nb,x,?\n"
    assert triples(text, unrated="0") == [("a", "y", 4)]
    assert read(text + "b,y,?\nb,z,?\n", unrated="?").report.skipped[0].count == 3


def test_the_report_says_what_was_assumed(read):
    report = read("Title\nitem;user;rating\nz;b;4,5\nx;a;1\n", name="mine.csv").report
    assert report.name == "mine.csv"
    assert report.columns == ("item", "user", "rating")
    assert report.preview[0] == {"user": "b", "item": "z", "rating": "4.5"}
    expected = {"Separator": "semicolon", "Decimal mark": "comma", "Time column": "none"}
    assert expected.items() <= report.assumed.items()


def test_ids_rounded_by_a_spreadsheet_get_a_warning(read):
    assert "rounded" in read("user,isbn\na,9.78044E+12\n").report.warnings[0]


@pytest.mark.parametrize(("first", "second"), [("12", "12.0"), ("é", "e\u0301"), ("a b", "a\xa0b")])
def test_ids_that_only_look_alike_stay_apart_with_a_warning(read, first, second):
    ratings = read(f"user,item\na,{first}\na,{second}\n")
    assert len(ratings) == 2
    assert "look alike" in ratings.report.warnings[0]


@pytest.mark.parametrize(
    ("header", "template"), [("Taster,Cheese", "{}x,{}y"), ("0,1,2", "1{},2{},3")]
)
def test_a_header_shows_by_being_the_one_row_whose_ids_never_recur(read, header, template):
    alphabet = "123456" if header[0].isdigit() else "abcdef"
    body = [template.format(user, item) for user in alphabet for item in alphabet]
    assert len(read("\n".join([header, *body]))) == len(read("\n".join(body))) == len(body)


def test_columns_named_by_numbers_are_chosen_by_name(triples, rows, lines):
    assert triples("0,1,2\n" + lines("{i},{u},{r}"), user_column="1", item_column="0") == rows


@pytest.mark.parametrize("item", ["m1", "Film"])
def test_a_first_user_may_be_called_like_a_column(triples, rows, lines, item):
    assert triples(f"critic,{item},4\n{lines()}") == [("critic", item, 4), *rows]
