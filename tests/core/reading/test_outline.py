import io
import pickle

import pandas as pd

from csi_core.reading.outline import Outline
from csi_core.reading.reader import read_outlined

EVENTS = b"user,item,event,shop,shop\na,x,view,N,1\na,x,buy,N,1\nb,y,view,S,1\nb,x,view,S,1\n"


def read_outline(source, **options):
    return read_outlined(source, **options)[1]


def test_an_outline_has_the_rows_the_guesses_and_the_counts():
    outline = read_outline(EVENTS, drop="event=BUY")
    assert outline.rows[1] == ("a", "x", "buy", "N", "1")
    assert outline.keys == ("user", "item", "event", "shop", "5")
    assert outline.roles == {"user": 0, "item": 1, "rating": None, "time": None, "title": None}
    events, shops = outline.values[2], outline.values[3]
    assert (events.counts, events.left_out, events.matters) == (
        {"view": 3, "buy": 1},
        {"buy"},
        True,
    )
    assert (shops.left_out, shops.matters) == (set(), False)
    assert pickle.loads(pickle.dumps(outline)) == outline


def test_a_refused_file_has_an_outline_unless_it_is_no_table():
    assert read_outline(EVENTS, user_column="nobody").headings[:2] == ("user", "item")
    assert read_outline(b"%PDF-1.7\n") == Outline()


def test_the_sheets_and_files_on_offer(zipped):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as book:
        pd.DataFrame({"Read me": ["Hello"]}).to_excel(book, sheet_name="Notes", index=False)
        pd.read_csv(io.BytesIO(EVENTS)).to_excel(book, sheet_name="Log", index=False)
    assert read_outline(buffer.getvalue()).parts == {"sheet": (("Notes", "Log"), "Log")}
    outline = read_outline(zipped({"1.csv": EVENTS, "2.csv": EVENTS}))
    assert outline.parts == {"member": (("1.csv", "2.csv", "1.csv+2.csv"), "1.csv+2.csv")}
    assert len(outline.rows) == 6
