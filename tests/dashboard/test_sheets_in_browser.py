"""From a shop's file to a sheet that it can send, and to judging that a month later."""

import pandas as pd

from tests.shop import shop_frame


def test_a_shop_sends_a_sheet_and_judges_it_a_month_later(visit, tmp_path):
    newer = shop_frame()
    newer.query("date < '2024-08-01'").to_csv(july := tmp_path / "july.csv", index=False)
    newer.to_csv(october := tmp_path / "october.csv", index=False)
    visitor = visit("?length=5", "fields tables")
    visitor.upload(july)
    visitor.uses("july.csv")
    visitor.main.get_by_role("link", name="Get the sheets").click()
    visitor.sees("only bestsellers")

    offered = visitor.main.get_by_test_id("stDataFrame").first
    product = offered.locator("td").first.text_content()  # in its copy for screen readers
    visitor.settle()
    offered.hover(position=(button := {"x": offered.bounding_box()["width"] - 75, "y": 53}))
    offered.dblclick(position=button, delay=60)
    visitor.sees(f"Never recommended (1): {product}.")
    visitor.main.get_by_role("combobox", name="Do not write to").fill("c4@example")
    visitor.page.get_by_role("option", name="Émile Ash").click()
    visitor.main.locator("h1").click()
    visitor.sees("Not written to: 1 customer.")

    def sheet(folder):
        path = visitor.download("Excel", tmp_path / folder)
        rows = pd.read_excel(path, "recommendations", engine="openpyxl")
        assert not rows.isin([product, "C004"]).any(axis=None)
        return path, rows

    visitor.settle()
    visitor.main.get_by_role("spinbutton", name="Products in a list").fill("3")  # and no Enter
    sent, rows = sheet("july")
    assert rows.columns[-1] == "reason_3"

    visitor.upload(october)
    visitor.uses("october.csv")
    visitor.sees("What you left out for july.csv still applies")
    visitor.sees("The first 8 of 119 rows")
    assert len(sheet("october")[1]) == 119

    visitor.go("Your study")
    visitor.upload(sent, "Drop in your lists")
    visitor.sees("judged on what came from 2024-08-01 on")
    visitor.sees("Your lists, “lists”, find")
    visitor.misses("Do not trust")
    assert visitor.sidebar.get_by_role("spinbutton", name="List length").input_value() == "3"
