"""A student's way in Chromium: from the split to a table of two data sets with their own lists."""

import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.helpers import ratings_frame


def own_method(packed, path):
    """The best-liked items of each person's camp. Returns the recall of its lists of 5."""
    with zipfile.ZipFile(packed) as archive:
        train, test = (pd.read_csv(archive.open(f"{part}-0.csv")) for part in ("train", "test"))
    rows = []
    for user, own in train.groupby("user"):
        camp = train[train.user.str[1:].astype(int) % 2 == int(user[1:]) % 2]
        ranked = camp.item[~camp.item.isin(own.item)].value_counts().index[:5]
        rows += [(user, item, rank) for rank, item in enumerate(ranked, 1)]
    lists = pd.DataFrame(rows, columns=["user", "item", "rank"])
    lists.to_csv(path, index=False)
    return len(lists.merge(test)) / len(test)


def test_from_the_split_to_a_table_of_two_data_sets(visit, tmp_path):
    visitor, recalls = visit("your-study?seeds=0,1", "fields tables"), {}
    for seed, name in enumerate(["Films", "Books"]):
        data = tmp_path / f"data{seed}.csv"
        ratings_frame(150, seed=seed).iloc[:, :3].to_csv(data, index=False)
        visitor.sees("Keep this run")
        visitor.upload(data)
        visitor.sees(f"The likes of {data.name}")
        visitor.settle()
        visitor.enter("List length", 5)
        recalls[name] = own_method(visitor.download("Split", tmp_path), tmp_path / "mine.csv")
        visitor.upload(tmp_path / "mine.csv", "Drop in your lists")
        visitor.sees("on the first seed alone")
        visitor.settle()
        field = visitor.page.get_by_role("textbox", name="Name of the data set")
        field.fill(name)
        field.press("Enter")
        visitor.settle()
        visitor.press("Keep this run")
        expect(visitor.page.get_by_test_id("stDataFrame").locator("table")).to_contain_text(name)
    visitor.misses("protocols differ")
    table = pd.read_csv(visitor.download("CSV", tmp_path), index_col="method")
    assert table.loc["mine", list(recalls)].tolist() == pytest.approx(list(recalls.values()))
    assert table["average_rank"].sum() == pytest.approx(sum(range(len(table) + 1)))
    assert "Books & $" in visitor.download("LaTeX", tmp_path).read_text()

    visitor.page.get_by_text("Rename or remove runs").click()
    visitor.page.get_by_role("textbox", name="Name of the run on data1").fill("Novels")  # no Enter
    assert "Novels" in visitor.download("CSV", tmp_path).read_text()
    remove = visitor.page.get_by_role("button", name="Remove", exact=True).first
    remove.dblclick(delay=300)  # slow enough for the page to be redrawn in between
    visitor.sees("Undo")
    visitor.settle()
    header = visitor.download("CSV", tmp_path).read_text().splitlines()[0]
    assert ("Films" in header, "Novels" in header) == (False, True)
