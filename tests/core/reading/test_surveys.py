import random

import pytest

FILMS = ["Alien", "Up", "Heat", "The Game", "Star Wars: Episode I", "Time"]
RNG = random.Random(0)
MARKS = [[RNG.choice([None, 1, 2, 3, 4, 5, 5]) for _ in FILMS] for _ in range(30)]
AGREEMENT = ["", "Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
LIKING = ["Haven't seen it", "Hate it", "Dislike it", "It's OK", "Like it", "Love it"]
DIGITS = ["", *"12345"]


def survey(
    before, cells, heading="How much did you like these? [{}]", words=DIGITS, after=("", "")
):
    lines = [before + ",".join(map(heading.format, FILMS)) + after[0]]
    for row, marks in enumerate(MARKS, 1):
        start = cells.format(n=row, when=f"2024-03-14 10:{row:02}:00", age=17 + row % 9)
        lines.append(
            start + ",".join(words[mark or 0] for mark in marks) + after[1].format(n=row % 5)
        )
    return "\n".join(lines)


def liked(user):
    return {
        (user.format(n=row), film)
        for row, marks in enumerate(MARKS, 1)
        for film, mark in zip(FILMS, marks, strict=True)
        if mark and mark > 2
    }


@pytest.mark.parametrize(
    ("text", "user"),
    [
        (survey("Timestamp,Your name,", "{when},P{n},"), "P{n}"),
        (survey("Timestamp,What is your name?,", "{when},P{n},"), "P{n}"),
        (survey("Timestamp,Email Address,", "{when},{n}@x.org,"), "{n}@x.org"),
        (survey("Timestamp,", "{when},"), "{n}"),
        (survey("Zeitstempel,Wie alt bist du?,", "{when},{age},"), "{n}"),
        (survey("Timestamp,", "{when},", after=(",How often do you go?", ",{n}")), "{n}"),
        (survey("Timestamp,", "{when},", "Rating [{}]", LIKING), "{n}"),
        (survey("Timestamp,", "{when},", words=["", *(f"{n} - so" for n in "12345")]), "{n}"),
        (survey("Response ID,Progress,", "{n},100,", "Please rate these films - {}"), "{n}"),
        (survey("Timestamp,How old are you?,", "{when},{age},", "{}"), "{n}"),
        (
            survey("Timestamp,Name,", "{when},P{n},", "{}", after=(",Any comments?", ",no {n}")),
            "P{n}",
        ),
        (
            survey(
                "ID,Start time,Completion time,Email,Name,",
                "{n},{when},{when},anonymous,,",
                "{}",
                AGREEMENT,
            ),
            "{n}",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_a_grid_of_answers(read, likes, text, user):
    assert likes(text) == liked(user)
    assert read(text).report.warnings == ()


def test_answers_in_words_are_shown_with_their_marks(read):
    assumed = read(survey("Timestamp,", "{when},", words=LIKING)).report.assumed
    assert assumed["Answers"].startswith("Hate it = 1, Dislike it = 2")


def test_unknown_answers_are_refused(refusal):
    assert "--like-values" in refusal(survey("Timestamp,", "{when},", words=["", *"abcde"]))


def test_someone_without_a_name_still_counts_and_namesakes_are_pointed_out(read):
    text = survey("Timestamp,Name,", "{when},P{n},").replace(",P3,", ",,").replace(",P4,", ",P5,")
    assert {"row 3", "P5"} <= set(read(text).user_ids)
    assert "--user-column" in read(text).report.warnings[0]
    assert len(read(text, user_column="none").user_ids) == len(MARKS)


def test_a_tick_may_repeat_its_heading(likes):
    rows = (
        f"{row}," + ",".join(film * ((str(row), film) in liked("{n}")) for film in FILMS)
        for row in range(1, len(MARKS) + 1)
    )
    assert likes("Respondent ID," + ",".join(FILMS) + "\n" + "\n".join(rows)) == liked("{n}")


def test_titles_of_a_series_are_no_question(read):
    films = [f"The Lord of the Rings: Part {n}" for n in (1, 2)] + ["Up", "Heat"]
    assert list(read("user," + ",".join(films) + "\na,1,2,3,4\nb,5,,3,1\n").item_ids) == sorted(
        films
    )


def test_headers_of_several_rows(likes):
    body = survey("", "{n},{when},").partition("\n")[2]
    under_one_question = f"Respondent ID,Start Date,Rate these,,,,,\n,,{','.join(FILMS)}\n"
    assert likes(under_one_question + body) == liked("{n}")
    codes = "ResponseId,StartDate," + ",".join(f"Q1_{n}" for n in range(len(FILMS)))
    questions = "Response ID,Start Date," + ",".join(f"How was it? - {film}" for film in FILMS)
    own_ids = ",".join(['"{""ImportId"":""x""}"'] * 8)
    assert likes("\n".join([codes, questions, own_ids, body])) == liked("{n}")


def test_a_grid_and_nothing_else(likes):
    assert likes(survey("", "", "Rate the film [{}]")) == liked("{n}")


def test_a_tick_box_may_hold_a_comma(read):
    rng, films = random.Random(1), [*FILMS, "Crouching Tiger, Hidden Dragon"]
    rows = (f'2024-03-14 10:{n:02},"{", ".join(rng.sample(films, n % 4 + 1))}"' for n in range(40))
    assert list(read("Time,Which do you like?\n" + "\n".join(rows)).item_ids) == sorted(films)


def test_first_second_and_third_choices(likes):
    choices = {f"P{n}": RNG.sample(FILMS, 3) for n in range(20)}
    rows = (f"2024-03-14,{name},{','.join(films)},fine" for name, films in choices.items())
    text = "Timestamp,Name,First choice,Second choice,Third choice,Remark\n" + "\n".join(rows)
    assert likes(text) == {(name, film) for name, films in choices.items() for film in films}


def test_a_row_of_totals_is_nobody(likes):
    assert likes(survey("Timestamp,Name,", "{when},P{n},") + "\nTotal,," + "90," * 6) == liked(
        "P{n}"
    )
