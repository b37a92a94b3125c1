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
    assert list(workbook) == ["about", "recommendations", "newcomers"]
    assert {"Advice", "Left out"} < set(workbook["about"].topic)
    after = workbook["recommendations"]
    assert (product in before.to_csv(), product in after.to_csv()) == (True, False)
    assert after.customer.equals(before.customer)
    assert after.product_5.notna().all()
    return after


def test_a_shop_of_the_tests_own(visit, tmp_path):
    shop_frame().to_csv(path := tmp_path / "shop.csv", index=False)
    visitor = visit("?length=5")
    visitor.upload(path)
    visitor.uses("shop.csv")
    sheet = sheets_without_the_first_offer(visitor, tmp_path)
    assert sheet.iloc[4, :3].tolist() == ["C004", "Émile Ash", "c4@example.com"]
    for tab, text in ("Who to offer", "stands highest"), ("Goes with", "Only sure pairs"):
        visitor.page.get_by_role("tab", name=tab).click()
        visitor.sees(text)


def test_model_cars(visit, shared, tmp_path):
    path = shared / "data/model-cars/orders.csv"
    visitor = visit()
    visitor.upload(path)
    visitor.page.wait_for_url("**/data*")  # which asks about the cancelled orders
    visitor.settle()
    visitor.go("Compare")
    sheet = sheets_without_the_first_offer(visitor, tmp_path)
    assert set(sheet.customer) == set(pd.read_csv(path).CUSTOMERNAME)
