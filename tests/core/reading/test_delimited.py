import codecs

import pytest

from csi_core.reading import grid
from csi_core.reading.formats.text import split

HEADER = "user,item,rating\n"


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "::", " ", "   ", ", ", " | ", " \t"])
@pytest.mark.parametrize("cell", ["{}", '"{}"', "'{}'"])
def test_separators_and_quotes(triples, rows, header, separator, cell):
    table = [("user", "item", "rating")] * header + rows
    text = "\n".join(separator.join(map(cell.format, row)) for row in table)
    assert triples(text) == rows


@pytest.mark.parametrize(
    ("above", "template", "below"),
    [
        ("sep=;\nuser;item;rating\n", "{u};{i};{r}", ""),
        ("Ratings of March\n\n" + HEADER, "{u},{i},{r}", ""),
        ("Ratings, March\n\n", "{u},{i},{r}", ""),
        ("Exported:,2024-01-05\nUser:,admin\nRows,22,\n,,\n" + HEADER, "{u},{i},{r}", ""),
        ("Who,What,\n" + HEADER, "{u},{i},{r}", ""),
        ("Customer,Product,\nuser_id,item_id,rating\n", "{u},{i},{r}", ""),
        (HEADER + ",,stars\n", "{u},{i},{r}", ""),
        ("# a, b; c\n" * 500, "{u}\t{i}\t{r}", "# the end\n"),
        ("% bip weighted\n% 22 6 5\n", "{u} {i} {r} {t}", ""),
        ("# item user rating\n", "{i} {u} {r}", ""),
        ("#item,user,rating\n", "{i},{u},{r}", ""),
        ("```csv\n" + HEADER, "{u},{i},{r}", "```\n"),
        ("| user | item | rating |\n|---|---|---|\n", "| {u} | {i} | {r} |", ""),
        (HEADER, "{u},{i},{r}", "Total,22,66\n"),
        (HEADER, "{u},{i},{r}", ",,\n,,\nAverage,,3\n(22 rows)\n"),
        ("user,item,rating,,\n", "{u},{i},{r},,", ",,,,\n  \n\x1a"),
        (",,,\n,user,item,rating\n", ",{u},{i},{r}", ""),
        ("", ",{u},{i},{r}", ""),
        ('"","user","item","rating"\n', '"{n}","{u}","{i}",{r}', ""),
        ('"user" "item" "rating"\n', '"{n}" "{u}" "{i}" {r}', ""),
        ("#,user,item,rating\n", "{n},{u},{i},{r}", ""),
        (",0,1,2\n", "{n},{u},{i},{r}", ""),
        ("0,1,2\n", "{u},{i},{r}", ""),
        ("Unnamed: 0,a,b,c\n", "{n},{u},{i},{r}", ""),
        ("", "{n},{u},{i},{r}", ""),
        ("", "  {u}    {i}   {r}  ", ""),
        ("", "{u};{i};{r},0", ""),
        ("", "{u} {i} {r},0", ""),
        ("", "{u},{i},{r},a|b|c", ""),
        ("", "{u}\t{i}\t{r}\tgood, if long; see it", ""),
        ("user,item,rating,review\n", '{u},{i},{r},"So,\n""good"",\n\nu9,m9,1"', ""),
        (HEADER, '="{u}",="{i}",{r}', ""),
        (HEADER, '"{u},{i},{r}"', ""),
        ('"user,item,rating"\n', '"{u},""{i}"",{r}"', ""),
    ],
)
def test_what_surrounds_a_table(triples, rows, lines, above, template, below):
    assert triples(above + lines(template) + below) == rows


@pytest.mark.parametrize("end", ["\r", "\r\n", "\r\r\n"])
def test_line_ends(triples, rows, lines, end):
    assert triples((HEADER + lines()).replace("\n", end)) == rows


@pytest.mark.parametrize(
    ("typed", "item"),
    [
        ('"Good, Bad"', "Good, Bad"),
        ('"say ""hi"", go"', 'say "hi", go'),
        ('"say \\"hi\\", go"', 'say "hi", go'),
        ('"two\nlines"', "two\nlines"),
        ('","', ","),
        ('""""', '"'),
        (' "a, b" ', "a, b"),
        ('12" single', '12" single'),
        ('"Weird Al" Yankovic', '"Weird Al" Yankovic'),
        ('"never closed', '"never closed'),
        ('"C:\\dir\\"', "C:\\dir\\"),
        ("AC\\DC", "AC\\DC"),
        ("Good\\, Bad", "Good, Bad"),
        ("\xa0007 ", "007"),
        ("NA", "NA"),
        ("12.0", "12.0"),
    ],
)
def test_ids_come_back_as_typed(triples, rows, lines, typed, item):
    assert triples(f"{HEADER}a,{typed},4\n{lines()}") == [("a", item, 4), *rows]


def test_stray_quotes_swallow_no_rows(triples, rows, lines):
    found = triples(f'{HEADER}a,"Heroes,4\n{lines()}z,12",5\n')
    assert found == [("a", '"Heroes', 4), *rows, ("z", '12"', 5)]


@pytest.mark.parametrize("header", ["", HEADER])
def test_ids_may_start_with_a_comment_marker(triples, rows, lines, header):
    assert triples(header + lines("#{u},{i},{r}")) == [(f"#{u}", i, r) for u, i, r in rows]
    assert triples(f"{header}#1,m1,5\n{lines()}") == [("#1", "m1", 5), *rows]


def test_konect_mixes_spaces_and_tabs(triples):
    assert triples("% bip\n1 1\t4\n1 2\t5\n2 1\t3\n") == [
        ("1", "1", 4),
        ("1", "2", 5),
        ("2", "1", 3),
    ]


def test_skipped_rows_have_the_lines_an_editor_shows(read, lines):
    text = (
        f'# note\n\n{HEADER}a,"x\ny",1\nb,m1,n/a\n\n,m1,2\nc,m1\nd,m1,\n{HEADER}e,m1,inf\n{lines()}'
    )
    skipped = {group.reason: group.lines for group in read(text).report.skipped}
    assert skipped == {
        "the rating is not a number": (6, 12),
        "no user": (8,),
        "too few cells": (9,),
        "no rating": (10,),
        "a repeated header": (11,),
    }


@pytest.mark.parametrize("first", ["u1,m9,n/a", "u9,m9,five", "u9,m9", ",m9,4"])
def test_a_bad_first_row_is_not_a_header(read, lines, first):
    report = read(f"{first}\n{lines()}").report
    assert [group.lines for group in report.skipped] == [(1,)]


def test_an_unquoted_comma_does_not_shorten_an_item(triples):
    assert triples("user,item\na,x\na,Good, Bad\nb,x\n") == [("a", "x", None), ("b", "x", None)]


def test_commas_as_both_separator_and_decimal_mark(refusal, lines):
    assert "mark decimals" in refusal(HEADER + lines("{u},{i},{r},5"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[(name, ["Zoë", "東京", "😀"]) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        ("utf-16-le", ["Zoë", "Åsa"]),
        ("cp1252", ["Amélie", "Ça ira", "Größe", "L’été", "€5 deal"]),
        ("cp1252", ["Hääöinen", "Ação"]),
        ("cp1250", ["Człowiek z żelaza", "Pociąg", "Miś", "Dzień świra", "Popiół i diament"]),
        ("cp1251", ["Война и мир", "Брат", "Ирония судьбы", "Москва слезам не верит"]),
        ("gbk", ["霸王别姬", "大话西游", "我们的世界", "让子弹飞", "中国合伙人"]),
        ("cp932", ["千と千尋の神隠し", "となりのトトロ", "七人の侍", "もののけ姫"]),
        ("cp949", ["기생충", "살인의 추억", "올드보이", "부산행", "좋은 놈 나쁜 놈"]),
    ],
)
def test_encodings(read, encoding, names):
    text = HEADER + "".join(f"u{user},{name},4\n" for user in range(3) for name in names)
    assert list(read(text.encode(encoding)).item_ids) == sorted(names)


def test_the_whole_file_decides_the_encoding(read, lines):
    assert "é" in read((lines() * 2000 + "u1,é,4\n").encode("cp1252")).item_ids


def test_a_stray_byte_does_not_spoil_utf8(read):
    assert list(read("a,Amélie,1\na,Léon,2\n".encode() + b"a,Caf\xe9,3\n").item_ids) == [
        *("Amélie", "Café", "Léon")
    ]


def test_files_joined_end_to_end(triples, rows, lines):
    assert triples((codecs.BOM_UTF8 + (HEADER + lines()).encode()) * 2) == rows


def test_overrides(triples, rows, lines):
    assert triples(lines("{u}~{i}~{r}"), separator="~") == rows
    assert triples(lines("{u}\t{i}\t{r}"), separator="tab") == rows
    assert triples("1,2,3\n" + lines(), header=True) == rows
    assert triples("user,item\nuser,b\n", header=False)[1] == ("user", "item", None)
    assert triples("a,é,1\n".encode("cp437"), encoding="cp437") == [("a", "é", 1)]


@pytest.mark.parametrize(
    ("options", "control"),
    [
        ({"separator": ";"}, '"Separator" (--separator)'),
        ({"encoding": "klingon"}, '"Encoding" (--encoding)'),
        ({"encoding": "ascii"}, '"Encoding" (--encoding)'),
        ({"encoding": "zlib"}, '"Encoding" (--encoding)'),
        ({"layout": "tall"}, '"Layout" (--layout)'),
        ({"user_column": "9"}, '"User column" (--user-column)'),
        ({"user_column": "1", "item_column": "user"}, '"Item column" (--item-column)'),
        ({"seperator": ","}, "no option"),
    ],
)
def test_a_wrong_override_is_named(refusal, lines, options, control):
    assert control in refusal(HEADER + lines() + "é,m1,4\n", **options)


def test_blocks_may_end_inside_a_quoted_cell(monkeypatch, read, triples, rows, lines):
    monkeypatch.setattr(split, "BLOCK_BYTES", 7)
    monkeypatch.setattr(grid, "BLOCK_ROWS", 4)
    text = "user,item,rating,review\n" + lines('{u},{i},{r},"one, two\nthree\n\nfour"') + "a,b,?\n"
    assert triples(text) == rows
    assert read(text).report.skipped[0].lines == (4 * len(rows) + 2,)


@pytest.mark.parametrize("separator", ["\t", ",", ";", "|"])
def test_names_with_spaces_and_numbers_are_not_split(read, lines, separator):
    ratings = read(lines(f"Ann 1 {{u}}{separator}Toy Story 2 {{i}}").encode())
    assert (ratings.user_ids[0], ratings.item_ids[0]) == ("Ann 1 u1", "Toy Story 2 m1")
