"""From a shop's file to a sheet that it can send, with the mouse alone."""

import pandas as pd

from tests.shop import shop_frame

TWO_FRAMES = "new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))"


def sheets_without_the_first_offer(visitor, folder):
    """The sheet as it starts, the product that it offers most, and the sheet without that."""
    visitor.main.get_by_role("link", name="Get the sheets").click()
    visitor.sees("For newcomers")
    before = pd.read_excel(visitor.download("Excel", folder), "recommendations", engine="openpyxl")
    product = before.get("title_1", before.product_1).mode()[0]
    visitor.main.get_by_role("combobox", name="Never recommend").click()
    option = visitor.page.get_by_role("option", name=product, exact=True)
    visitor.page.get_by_role("option").first.hover()
    for _ in range(60):
        if option.count():
            break
        visitor.page.mouse.wheel(0, 200)
        visitor.page.evaluate(TWO_FRAMES)
    option.click()
    visitor.main.locator("h1").click()
    visitor.sees(f"Never recommended (1): {product}")
    workbook = pd.read_excel(visitor.download("Excel", folder), None, engine="openpyxl")
    assert list(workbook) == ["about", "recommendations", "newcomers", "offered"]
    assert {"Advice", "Left out"} < set(workbook["about"].topic)
    after = workbook["recommendations"]
    assert (product in before.to_csv(), product in after.to_csv()) == (True, False)
    assert after.customer.equals(before.customer)
    assert after.product_5.notna().all()
    return after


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
    visitor.sees("The lists “lists” find")
    visitor.misses("Do not trust")
    assert visitor.sidebar.get_by_role("spinbutton", name="List length").input_value() == "3"


def test_model_cars(visit, shared, tmp_path):
    path = shared / "data/model-cars/orders.csv"
    visitor = visit()
    visitor.upload(path)
    visitor.page.wait_for_url("**/data*")  # which asks about the cancelled orders
    visitor.settle()
    visitor.go("Compare")
    sheet = sheets_without_the_first_offer(visitor, tmp_path)
    assert set(sheet.customer) == set(pd.read_csv(path).CUSTOMERNAME)
