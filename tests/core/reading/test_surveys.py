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


GERMAN = ["", "gar nicht", "wenig", "mittel", "gern, ja", "sehr gern"]


@pytest.mark.parametrize("heading", ["Wie gern? [{}]", "{}", "F3 | {}"])
def test_answers_in_any_words_are_asked_for_and_then_sorted(likes, refusal, heading):
    words = [f'"{word}"' for word in GERMAN]
    text = survey("Zeitstempel,Wohnort,", "{when},Ort {age},", heading, words)
    assert f"sehr gern ({sum(row.count(5) for row in MARKS)})" in refusal(text)
    assert likes(text, like_values=GERMAN[3:]) == liked("{n}")
    assert likes(text, like_values='Mittel,"gern, ja",sehr gern') == liked("{n}")
    assert 'Nobody answers "oft"' in refusal(text, like_values="oft")


@pytest.mark.parametrize(
    "words",
    [
        ["", "Never", "Rarely", "Sometimes", "Often", "Very frequently"],
        ["", "Never", "Never", "Rarely", "Sometimes", "Sometimes"],
        ["", "Not at all", "2", "3", "4", "Extremely"],
        ["", "No", "No", "Sometimes", "Yes", "Yes"],
    ],
)
def test_nothing_is_guessed_from_a_part_of_a_scale(refusal, words):
    assert "--like-values" in refusal(survey("Timestamp,", "{when},", words=words))


def test_a_word_among_numbers_is_doubted(read):
    text = survey("Timestamp,", "{when},", words=["Unfamiliar", *"12345"])
    assert "--like-values" in read(text).report.warnings[0]
    assert read(text, unrated="unfamiliar").report.warnings == ()


def test_answers_in_a_long_table(likes, refusal):
    text = "user,item,rating\n" + "".join(
        f"{row},{film},{'gut' if mark > 2 else 'schlecht'}\n"
        for row, marks in enumerate(MARKS, 1)
        for film, mark in zip(FILMS, marks, strict=True)
        if mark
    )
    assert "--like-values" in refusal(text)
    assert likes(text.replace("rating", "Urteil"), like_values="gut") == liked("{n}")


def several_questions():
    """Which films were seen, in what order they are liked, and how much."""
    asked = ["ID", "Seen any?"]
    for question in ("Which have you seen? Select all.", "Please rank them", "Your view"):
        asked += [question, *[""] * (len(FILMS) - 1)]
    lines = [[*asked, "Location"], ["", "Response", *FILMS * 3, "Response"]]
    for row, marks in enumerate(MARKS, 1):
        seen = [film if mark else "" for film, mark in zip(FILMS, marks, strict=True)]
        places = random.Random(row).sample("123456", 6)
        views = [f"view {'abcde'[mark - 1]}" if mark else "" for mark in marks]
        lines.append([str(row), "Yes", *seen, *places, *views, "North"])
    return "\n".join(map(",".join, lines))


def test_of_several_questions_one_is_taken_with_a_doubt(read, refusal):
    ratings = read(several_questions())
    assert len(ratings) == sum(map(bool, (mark for marks in MARKS for mark in marks)))
    assert "--columns" in ratings.report.warnings[0]
    assert "1 may be the best" in refusal(several_questions(), columns="9-14")
    assert "no column, question or range" in refusal(several_questions(), columns="15-99")


@pytest.mark.parametrize(
    "columns",
    [
        "15-20",
        "15,16,17-20",
        range(15, 21),
        "your view",
        "Your view [Alien]-Your view [Time]",
        None,
    ],
)
def test_columns_by_number_range_name_or_question(likes, columns):
    answers = ["view c", "view d", "view e"]
    assert likes(several_questions(), columns=columns, like_values=answers) == liked("{n}")


def test_a_tick_may_repeat_the_end_of_its_heading(likes):
    asked = ",".join(f"Which do you like? Select all that apply. - {x}" for x in [*FILMS, "Other"])
    rows = (
        f"{row},Yes,"
        + "".join(f"{film * ((str(row), film) in liked('{n}'))}," for film in FILMS)
        + f"film {row}" * (row % 4 == 0)
        for row in range(1, len(MARKS) + 1)
    )
    assert likes(f"RespondentID,Do you go out?,{asked}\n" + "\n".join(rows)) == liked("{n}")


def test_one_question_for_each_item_among_questions_about_the_person(read):
    before, after = "ID,Cooking skill,Care for food,", (",Gender,Location", ",f,North")
    text = survey(before, "{n},Novice,3,", "Please rate how much you like {}.", after=after)
    assert sorted(read(text).titles.values()) == sorted(FILMS)
    assert len(read(text).item_ids) == len(FILMS)


def test_a_stray_cell_among_ticks_is_asked_about(refusal):
    assert "Alien! (1)" in refusal(several_questions().replace("Yes,Alien", "Yes,Alien!", 1))


def test_a_title_above_a_saved_data_frame_is_no_question(triples, rows, lines):
    assert (
        triples("My ratings,of this year\n,user,item,rating\n" + lines("{n},{u},{i},{r}")) == rows
    )
